/** Small sheets for a simulated feeder. */

import { drawPage, magick, succeed } from "../support/pages.ts";

export const A = "Apples are red", B = "Bananas are yellow";
export const C = "Cherries are dark", D = "Dates are sweet";
export const BLANK = "", SEPARATOR = "NEXT-0001";

const SIZE = "900x1200", drawn = new Map();

async function draw(path, side) {
  if (side !== SEPARATOR) return await drawPage(path, side ? [side] : [], { size: SIZE, y: 300 });
  await succeed("zint", "zint", ["-b", "QRCODE", "--scale", "6", "-d", side, "-o", path]);
  const onPaper = ["-background", "white", "-gravity", "center", "-extent", SIZE];
  await magick(path, onPaper, "-units", "PixelsPerInch", "-density", "300", "-depth", "8", path);
}

/** Replaces what is in the feeder by sides that each bear one line. Returns the device's name. */
export async function load(folder, sides) {
  const feeder = folder.join("feeder");
  await Deno.remove(feeder, { recursive: true }).catch(() => {});
  Deno.mkdirSync(feeder);
  for (const [index, side] of sides.entries()) {
    const path = `${feeder}/${index + 10}.png`;
    if (!drawn.has(side)) drawn.set(side, await draw(path, side).then(() => Deno.readFile(path)));
    Deno.writeFileSync(path, drawn.get(side));
  }
  return `file:${feeder}`;
}
