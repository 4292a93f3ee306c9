/** Plain text for places that do not take UTF-8: ASCII, ISO 8859-1, TeX and HTML. */

import { pageText } from "../../ocr/page.ts";
import { escapeXmlAsAscii } from "../xml.ts";
import { plainText } from "./plain.ts";
import type { TextFormat } from "./text_format.ts";

/** From "key value key value". */
function table(pairs: string): ReadonlyMap<string, string> {
  return new Map([...pairs.matchAll(/(\S+)\s+(\S+)/g)].map(([, key, value]) => [key, value]));
}

/** For the characters that are not a plain letter with an accent. */
const SPELLINGS = table(`
  ‘ '  ’ '  “ "  ” "  „ "  « <<  » >>  – -  — --  • *  · .  † +  € EUR  £ GBP  ¥ JPY  ¢ c  © (C)
  ® (R)  ™ (TM)  ° deg  ± +/-  × x  ÷ /  µ u  ½ 1/2  ¼ 1/4  ¾ 3/4  º o  ª a  ¡ !  ¿ ?  § S  ¶ P
  ß ss  æ ae  Æ AE  œ oe  Œ OE  ø o  Ø O  ł l  Ł L  đ d  Đ D  ð d  Ð D  þ th  Þ TH  ı i`);

/** Plain digits would make 106 of 10⁶. */
const RAISED = /[⁰¹²³⁴-⁹]+/g;

/** Spells out what lies above `highest`; failing that, gives its code as gocr does. */
function narrowed(text: string, highest: number): string {
  const lowered = (digits: string): string =>
    [...digits].every((digit) => digit.charCodeAt(0) <= highest)
      ? digits
      : `^${digits.normalize("NFKC")}`;
  return text.replace(RAISED, lowered).replace(/[^\0-~]/gu, (char) => {
    const code = char.codePointAt(0)!, base = char.normalize("NFD")[0];
    if (code <= highest) return char;
    return SPELLINGS.get(char) ?? (base <= "~" ? base : `(0x${code.toString(16)})`);
  });
}

export const ASCII: TextFormat = plainText((text) => narrowed(text, 127));

export const LATIN1: TextFormat = {
  ...plainText((text) => narrowed(text, 255)),
  encode: (text) => Uint8Array.from(text, (char) => char.charCodeAt(0)),
};

const TEX_SIGNS = table(String.raw`
  # \#  $ \$  % \%  & \&  _ \_  { \{  } \}  \ \textbackslash{}  ~ \textasciitilde{}
  ^ \textasciicircum{}  < \textless{}  > \textgreater{}  | \textbar{}  " \textquotedbl{}
  ‘ \textquoteleft{}  ’ '  “ \textquotedblleft{}  ” ''  „ \quotedblbase{}  « \guillemotleft{}
  » \guillemotright{}  – --  — ---  • \textbullet{}  · \textperiodcentered{}  † \dag{}  § \S{}  ¶ \P{}
  € \texteuro{}  £ \pounds{}  ¥ \textyen{}  ¢ \textcent{}  © \copyright{}  ® \textregistered{}
  ™ \texttrademark{}  ° \textdegree{}  ± \textpm{}  × \texttimes{}  ÷ \textdiv{}  µ \textmu{}
  ½ \textonehalf{}  ¼ \textonequarter{}  ¾ \textthreequarters{}  º \textordmasculine{}
  ª \textordfeminine{}  ¡ \textexclamdown{}  ¿ \textquestiondown{}  ß \ss{}  æ \ae{}  Æ \AE{}
  œ \oe{}  Œ \OE{}  ø \o{}  Ø \O{}  ł \l{}  Ł \L{}  đ \dj{}  Đ \DJ{}  ð \dh{}  Ð \DH{}  þ \th{}
  Þ \TH{}  ı \i{}`);

const TEX_ACCENTS = table(`
  \u0300 \`  \u0301 '  \u0302 ^  \u0303 ~  \u0304 =  \u0306 u  \u0307 .  \u0308 "  \u030a r
  \u030b H  \u030c v  \u0323 d  \u0326 c  \u0327 c  \u0328 k`);

function asTex(char: string): string {
  const sign = TEX_SIGNS.get(char), [base, ...marks] = char.normalize("NFD");
  if (sign) return sign;
  if (char <= "~") return char;
  if (char.match(RAISED)) return `\\textsuperscript{${char.normalize("NFKC")}}`;
  return base <= "~" && marks.every((mark) => TEX_ACCENTS.has(mark))
    ? marks.reduce((letter, mark) => `\\${TEX_ACCENTS.get(mark)}{${letter}}`, base)
    : `\\symbol{${char.codePointAt(0)}}`;
}

/** For LaTeX with the T1 font encoding. */
export const TEX: TextFormat = {
  between: "\\newpage\n",
  body: ({ page }) => Array.from(pageText(page), asTex).join(""),
};

/** A fragment to paste into a page, as gocr writes it. */
export const HTML: TextFormat = {
  between: "<hr />\n",
  body: ({ page }) =>
    page.blocks.flatMap(({ lines }) => lines)
      .map(({ text }) => `${escapeXmlAsAscii(text)}<br />\n`).join(""),
};
