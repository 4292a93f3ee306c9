/** File names with a page number in them, written as for printf: `page-%03d.png`. */

import { UsageError } from "../../base/errors.ts";

const CONVERSION = /%(?:%|([-+ 0]*)(\d{0,3})(?:\.(\d{1,3}))?l{0,2}([diuxXo]))?/g;
const BASES: Readonly<Record<string, number>> = { x: 16, X: 16, o: 8 };

export class NamePattern {
  /** Whether different pages get different names. */
  readonly isNumbered: boolean;

  constructor(readonly text: string) {
    const conversions = text.match(CONVERSION)?.filter((found) => found !== "%%") ?? [];
    if (conversions.length > 1 || conversions.includes("%")) {
      throw new UsageError(`${text}: a name takes one number, such as %d or %04d; %% is a % sign`);
    }
    this.isNumbered = conversions.length === 1;
  }

  nameOf(page: number): string {
    return this.text.replace(CONVERSION, (found, flags, width, precision, kind) => {
      if (found === "%%") return "%";
      const sign = page < 0 ? "-" : ["+", " "].find((sign) => flags.includes(sign)) ?? "";
      const zeros = /^[^-]*0[^-]*$/.test(flags) ? Number(width) - sign.length : 0;
      const digits = Math.abs(page).toString(BASES[kind]).padStart(Number(precision ?? zeros), "0");
      const number = sign + (kind === "X" ? digits.toUpperCase() : digits);
      return flags.includes("-") ? number.padEnd(Number(width)) : number.padStart(Number(width));
    });
  }
}
