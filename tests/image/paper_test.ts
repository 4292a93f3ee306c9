import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import { findSheet, inkOn } from "../../image/paper.ts";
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

Deno.test("a sheet is blank whatever its tint, dirt, shadows, holes, folds and streaks", async () => {
  const blanks = [
    ["xc:white"],
    ["xc:khaki", "-seed", "1", "-attenuate", "0.7", "+noise", "Gaussian"],
    ["gradient:gray95-gray70"],
    ["xc:white", "-draw", "circle 200,300 201,301 circle 400,700 402,700 point 300,300"],
    ["xc:white", "-draw", "circle 45,260 56,260 circle 45,570 56,570 rectangle 0,0 10,830"],
    ["xc:white", "-draw", "line 300,0 300,830"],
    [
      "xc:white",
      "-stroke",
      "gray60",
      "-fill",
      "none",
      "-draw",
      "arc 34,249 56,271 180,360 arc 34,559 56,581 180,360",
    ],
    ["xc:white", "-stroke", "gray85", "-draw", "line 0,270 580,276 line 0,550 580,556"],
    ["xc:black", "-fill", "white", "-draw", "rectangle 40,0 540,700"],
  ];
  for (const [paper, ...marks] of blanks) {
    assert.equal(inkOn(await sheet(paper, marks)), "none", `${paper} ${marks}`);
  }
});

Deno.test("print as pale as show-through is faint, and so left to be read", async () => {
  const pale = ["-fill", "gray88", ...text("the other side shows through", 100)];
  assert.equal(inkOn(await sheet("xc:white", pale)), "faint");
});

const pen = (
  colour,
  path = "bezier 200,600 260,540 250,660 330,590",
) => ["-fill", "none", "-stroke", colour, "-draw", path];

Deno.test("a word, a signature or a picture makes a sheet not blank", async () => {
  const marked = [
    ["xc:white", ...text("Yes")],
    ["xc:khaki", "-fill", "gray40", ...text("in pencil")],
    ...["navy", "gray88", "#d0dcf8", "#ffffb0"].map((colour) => ["xc:white", ...pen(colour)]),
    ["xc:white", ...pen("navy", "polyline 520,790 530,768 540,790 524,781")],
    ["xc:white", ...lettering(["1"], { x: 290, y: 790, size: 14 })],
    ["xc:white", "-fill", "#ffffc0", ...text("in yellow")],
    [
      "xc:gray90",
      "-fill",
      "gray68",
      ...text("faded, in noise"),
      "-seed",
      "1",
      "-attenuate",
      "0.3",
      "+noise",
      "Gaussian",
    ],
    ["xc:white", "-fill", "gray60", "-draw", "rectangle 100,100 480,600"],
    ["xc:black", "-fill", "white", ...text("light on dark")],
  ];
  for (const [paper, ...marks] of marked) {
    assert.equal(inkOn(await sheet(paper, marks)), "clear", `${paper} ${marks}`);
  }
});

Deno.test("on a white bed, cropping keeps the print and ten millimetres", async () => {
  const found = findSheet(await sheet("xc:white", "-draw", "rectangle 200,300 299,349"));
  Object.entries({ x: 161, y: 261, width: 179, height: 129 })
    .forEach(([side, wanted]) =>
      assert(Math.abs(found[side] - wanted) <= 8, `${side} ${found[side]}`)
    );
});
