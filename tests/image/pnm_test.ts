import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import {
  allPages,
  assertReadsLike,
  assertSurvives,
  LAYOUTS,
  madeBy,
  picture,
  refusal,
} from "./peers.ts";

const bytesOf = (text) => new TextEncoder().encode(text);

Deno.test("PNM: binary, plain and PAM files of netpbm come back exactly", async () => {
  for (const layout of LAYOUTS) {
    await assertSurvives("pamtopam <in", picture(layout));
    if (layout.channels % 2 === 0) continue;
    await assertSurvives("pamtopnm in", picture(layout));
    await assertSurvives("pamtopnm -plain in", picture(layout));
  }
});

Deno.test("PNM: any maxval is stretched as netpbm does it", async () => {
  for (const maxval of [1, 3, 100, 256, 1023, 40000]) {
    const reader = `pamdepth ${maxval < 256 ? 255 : 65535} in`;
    await assertReadsLike(reader, `pamdepth ${maxval} in`, picture({ depth: 16 }));
  }
});

Deno.test("PNM: comments may stand anywhere in the header, and P1 needs no spaces", async () => {
  assert.deepEqual([...(await decodeImage(bytesOf("P5#a\n2#b\r1 255#c\n#\n"))).data], [35, 10]);
  assert.deepEqual([...(await decodeImage(bytesOf("P1 3 2 101010"))).data], [0xa0, 0x40]);
});

Deno.test("PNM: a stream of images gives pages, which can be selected", async () => {
  const file = await madeBy(
    "cat in; pamcut -width 5 in | pamtopnm -plain; pamcut -width 9 in",
    picture(),
  );
  const widths = async (pages) => (await allPages(file, { pages })).map(({ width }) => width);
  assert.deepEqual(await widths(), [77, 5, 9]);
  assert.deepEqual(await widths([{ first: 3, last: 3 }, { first: 1, last: 1 }]), [77, 9]);
  assert.deepEqual(await widths([{ first: 2, last: Infinity }]), [5, 9]);
  await assert.rejects(widths([{ first: 4, last: 4 }]), refusal(/no page 4; the file has 3/));
  await assert.rejects(allPages(file.subarray(0, -1)), refusal(/page 3: .*truncated/));
});
