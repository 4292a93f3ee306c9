/** 24 well-mixed bits of a text. Shards and file names depend on it, so it must never change. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return Math.imul(hash ^ hash >>> 15, 0x85ebca6b) >>> 8;
}
