import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import { findSheet, isBlank } from "../../image/paper.ts";
import { lettering, magick } from "../support/pages.ts";

/** An A5 sheet at 100 dpi. */
async function sheet(paper, ...marks) {
  return await decodeImage(
    await magick(
      "-size",
      "580x830",
      paper,
      ...marks,
      "-units",
      "PixelsPerInch",
      "-density",
      "100",
      "png:-",
    ),
  );
}

const text = (words, x = 250) => lettering([words], { x, y: 400, size: 16 });

Deno.test("a sheet is blank whatever its tint, dirt, shadows, holes, streaks and show-through", async () => {
  const blanks = [
    ["xc:white"],
    ["xc:khaki", "-seed", "1", "-attenuate", "0.7", "+noise", "Gaussian"],
    ["gradient:gray95-gray70"],
    ["xc:white", "-draw", "circle 200,300 201,301 circle 400,700 402,700 point 300,300"],
    ["xc:white", "-draw", "circle 45,260 56,260 circle 45,570 56,570 rectangle 0,0 10,830"],
    ["xc:white", "-draw", "line 300,0 300,830"],
    ["xc:white", "-fill", "gray88", ...text("the other side shows through", 100)],
    ["xc:black", "-fill", "white", "-draw", "rectangle 40,0 540,700"],
  ];
  for (const [paper, ...marks] of blanks) {
    assert(isBlank(await sheet(paper, marks)), `${paper} ${marks}`);
  }
});

Deno.test("a word, a signature or a picture makes a sheet not blank", async () => {
  const marked = [
    ["xc:white", ...text("Yes")],
    ["xc:khaki", "-fill", "gray40", ...text("in pencil")],
    [
      "xc:white",
      "-fill",
      "none",
      "-stroke",
      "navy",
      "-draw",
      "bezier 200,600 260,540 250,660 330,590",
    ],
    ["xc:white", "-fill", "gray60", "-draw", "rectangle 100,100 480,600"],
    ["xc:black", "-fill", "white", ...text("light on dark")],
  ];
  for (const [paper, ...marks] of marked) {
    assert(!isBlank(await sheet(paper, marks)), `${paper} ${marks}`);
  }
});

Deno.test("on a white bed, cropping keeps the print and ten millimetres", async () => {
  const found = findSheet(await sheet("xc:white", "-draw", "rectangle 200,300 299,349"));
  Object.entries({ x: 161, y: 261, width: 179, height: 129 })
    .forEach(([side, wanted]) =>
      assert(Math.abs(found[side] - wanted) <= 8, `${side} ${found[side]}`)
    );
});
