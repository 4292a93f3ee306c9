/** By `atob`, since `Uint8Array.fromBase64` may be a polyfill that takes a second over a model. */
export function fromBase64(text: string): Uint8Array {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
