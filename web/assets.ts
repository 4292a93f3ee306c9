export function assetAt(_path: string): Response | undefined {
  return undefined;
}
