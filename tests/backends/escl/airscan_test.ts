/** Our client and sane-airscan, side by side on one scanner. */

import assert from "node:assert/strict";
import { decodeImage } from "../../../image/decode.ts";
import { encodeImage } from "../../../image/encode.ts";
import { runPlaten } from "../../support/platen.ts";
import { airscan, describeSources, despiteHangs } from "./airscan.ts";
import { capabilities, discrete, input, mockScanner, picture, png } from "./mock_scanner.ts";
import { profile, quietFolder, tag } from "./mock_scanner.ts";

const test = (name, body) => Deno.test(name, despiteHangs(body));

const clients = (folder, { url }) => [
  (args) => airscan(folder, url, args),
  (args) => runPlaten(["scan", "-d", `escl:${url}`, ...args], folder.platen),
];

const DOCUMENTS = {
  "limits for each source": capabilities({
    platen: input({ min: 16, width: 2550, height: 3508 }),
    simplex: input({
      min: 600,
      width: 2551,
      height: 4200,
      profiles: profile({ resolutions: discrete(600, [300, 600], 75, 200) }),
    }),
    duplex: input({ width: 2480, height: 3507, profiles: profile({ resolutions: discrete(300) }) }),
    more: tag("scan:SettingProfiles", profile({ resolutions: discrete(4800) })),
  }),
  "no flatbed, and two profiles": capabilities({
    platen: null,
    duplex: null,
    simplex: input({
      height: 21600,
      profiles: profile({ modes: ["Grayscale8"], ext: false, resolutions: discrete(150, 300) }) +
        profile({ modes: ["scan:AutoColorDetection", "RGB24"], resolutions: discrete(300, 400) }),
    }),
  }),
};

for (const [name, document] of Object.entries(DOCUMENTS)) {
  test(`sources, resolutions and sizes are sane-airscan's: ${name}`, async () => {
    using folder = quietFolder();
    await using mock = mockScanner({ capabilities: document });
    const [theirs, ours] = clients(folder, mock);
    assert.deepEqual(await describeSources(ours), await describeSources(theirs));
  });
}

test("tickets and pixels are sane-airscan's", async () => {
  using folder = quietFolder();
  const bed = input({ min: 60, width: 600, height: 900 });
  await using mock = mockScanner({ capabilities: capabilities({ platen: bed, duplex: bed }) });
  const cases = [
    ["--resolution 100", { width: 200, height: 300 }],
    ["--source ADF --mode Gray", { width: 120, height: 90, channels: 1 }],
    ["-l 25.4 -t 12.7 -x 12.7 -y 25.4 --resolution 600", { width: 300, height: 600 }],
    ["-x 2.54 -y 2.54", { width: 60, height: 60 }],
  ];
  for (const [args, format] of cases) {
    const results = [];
    for (const scan of clients(folder, mock)) {
      mock.script.documents = [await png(1, format)];
      const { status, stderr, bytes } = await scan(args.split(" "));
      assert.equal(status, 0, stderr);
      const ticket = mock.tickets.at(-1).replace(/.*?<pwg:Version>|\s/gs, "");
      results.push({ ticket, page: await decodeImage(bytes) });
    }
    assert.deepEqual(results[1], results[0], args);
  }
});

test("a JPEG page is within a few levels of sane-airscan's", async () => {
  using folder = quietFolder();
  const platen = input({ profiles: profile({ formats: ["image/jpeg"] }) });
  await using mock = mockScanner({ capabilities: capabilities({ platen }) });
  const pages = [];
  for (const scan of clients(folder, mock)) {
    mock.script.documents = [await encodeImage(picture(1), "jpeg", { quality: 95 })];
    pages.push((await decodeImage((await scan([])).bytes)).data);
  }
  assert.equal(pages[0].length, pages[1].length);
  assert.ok(pages[0].every((value, i) => Math.abs(value - pages[1][i]) <= 3));
});

test("exit statuses are sane-airscan's", async () => {
  using folder = quietFolder();
  for (const [adf, expected] of Object.entries({ Empty: 7, Jam: 6, DoorOpen: 8, Loaded: 9 })) {
    await using mock = mockScanner({ adf, posts: [409, 409] });
    for (const scan of clients(folder, mock)) {
      assert.equal((await scan(["--source", "ADF"])).status, expected, adf);
    }
  }
});
