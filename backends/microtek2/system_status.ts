/** The nine bytes of lamps, switches and sensors that are read, changed and written back. */

export const STATUS_BYTES = 9;

/** Byte and mask. */
const FLAGS = {
  flatbedLamp: [0, 0x01],
  transparencyLamp: [0, 0x02],
  noSelfCalibration: [0, 0x04],
  noBacktracking: [0, 0x08],
  holdCarriage: [0, 0x10],
  /** Undocumented; the C6 needs it while it is calibrated. */
  calibrating: [1, 0x80],
  feederAttached: [5, 0x01],
  transparencyAttached: [5, 0x04],
} as const;

export type StatusFlags = Partial<Record<keyof typeof FLAGS, boolean>>;

/** The bits of each byte that are written back as they were read. */
const KEPT = [0x0f, 0x07, 0x7f, 0xff, 0xff, 0x07, 0x07, 0x00, 0x00];

const LAMP_TIMER = { byte: 4, switchOffAfterTen: 0x8a };

export class SystemStatus {
  private constructor(readonly bytes: Uint8Array) {}

  static parse(reply: Uint8Array): SystemStatus {
    return new SystemStatus(reply.map((byte, i) => byte & KEPT[i]));
  }

  has(flag: keyof typeof FLAGS): boolean {
    return (this.bytes[FLAGS[flag][0]] & FLAGS[flag][1]) !== 0;
  }

  with(flags: StatusFlags): SystemStatus {
    const bytes = this.bytes.slice();
    for (const [flag, isOn] of Object.entries(flags)) {
      const [byte, mask] = FLAGS[flag as keyof typeof FLAGS];
      bytes[byte] = isOn ? bytes[byte] | mask : bytes[byte] & ~mask;
    }
    return new SystemStatus(bytes);
  }

  /** Lets the lamp go out by itself some time after the scan. */
  withLampTimer(): SystemStatus {
    return new SystemStatus(this.bytes.with(LAMP_TIMER.byte, LAMP_TIMER.switchOffAfterTen));
  }
}
