/** What is used of @openpgp/seek-bzip, which has no types. */

declare const bunzip: {
  readonly Stream: new () => object;
  /** Unpacks one stream, and reads no further. */
  decode(source: { readByte(): number }, sink: { writeByte(byte: number): void }): void;
};
export default bunzip;
