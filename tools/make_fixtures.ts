/**
 * Makes the sample pages in fixtures/, each with its true text. Needs the Debian packages
 * chromium, imagemagick, fonts-dejavu-core, fonts-liberation, fonts-noto-cjk, fonts-noto-core,
 * fonts-urw-base35 and fonts-vollkorn.
 */

import { drawScriptPages } from "./fixtures/scripts.ts";
import { Sheet } from "./fixtures/sheet.ts";
import * as texts from "./fixtures/texts.ts";

const GREY = ["-colorspace", "Gray"];

function letter(): Sheet {
  const body = { font: "Liberation-Serif", size: 56 };
  const sheet = new Sheet(2480, 3508)
    .row(300, { font: "Liberation-Sans-Bold", size: 76 }, [280, "County Record Office"]).gap()
    .box(280, 345, 1920, 4, "black")
    .row(470, body, [280, "12 January 2026"]).gap()
    .row(590, { ...body, font: "Liberation-Serif-Bold" }, [280, "Closure of the reading room"])
    .gap();
  sheet.prose(280, 710, body, 82, texts.LETTER);
  // Scanners clip most of the paper's noise to white, which also keeps the file small.
  return sheet.scanned(0.6, 0.6).apply(...GREY, "-level", "0,91%", "+level", "12%,100%")
    .apply("-depth", "4", "-depth", "8", "-define", "png:bit-depth=8", "-quality", "90")
    .resolution(300);
}

function columns(): Sheet {
  const body = { font: "C059-Roman", size: 42 };
  const sheet = new Sheet(2480, 2200)
    .row(290, { font: "NimbusSans-Bold", size: 150 }, [200, "Tide mill turns once more"]).gap()
    .box(200, 360, 2080, 8, "black").box(1238, 440, 3, 1560, "black")
    .apply("(", "-size", "980x760", "plasma:gray70-gray20", ...GREY, "-blur", "0x3", "-normalize")
    .apply("-resize", "50%", "-ordered-dither", "h6x6a", "-scale", "200%", ")")
    .apply("-geometry", "+1300+440", "-composite");
  sheet.prose(200, 475, body, 47, texts.LEFT_COLUMN);
  const y = sheet.prose(1300, 1270, { font: "C059-Italic", size: 36 }, 60, "The pond from above.");
  sheet.prose(1300, y + 40, body, 47, texts.RIGHT_COLUMN);
  return sheet.scanned(-0.8, 1).apply(...GREY, "-threshold", "55%", "-type", "Bilevel")
    .apply("-compress", "Group4").resolution(300);
}

function european(): Sheet {
  const sheet = new Sheet(1654, 1169, "#f6f2e8");
  sheet.prose(140, 170, { font: "Liberation-Serif", size: 36, colour: "#222" }, 86, texts.EUROPEAN);
  return sheet.scanned(0.3, 0.25).apply("-quality", "70").resolution(200);
}

function receipt(): Sheet {
  const sheet = new Sheet(630, 860, "#ecebe6");
  texts.RECEIPT.split("\n").forEach((line, i) => {
    const font = /^[A-Z]{2}/.test(line) ? "DejaVu-Sans-Mono-Bold" : "DejaVu-Sans-Mono";
    if (line) sheet.row(90 + 40 * i, { font, size: 28, colour: "#444" }, [60, line]);
    else sheet.box(60, 80 + 40 * i, 510, 2, "#666").gap();
  });
  return sheet.apply("(", "-size", "630x860", "gradient:white-gray80", ")")
    .apply("-compose", "multiply", "-composite").scanned(-1.5, 0.4).apply("-quality", "65")
    .resolution(200);
}

function screen(): Sheet {
  const plain = { font: "DejaVu-Sans", size: 14, colour: "#1f2933" };
  const bold = { ...plain, font: "DejaVu-Sans-Bold" };
  const onDark = { ...plain, colour: "white" };
  const sheet = new Sheet(960, 540, "#f5f7fa").box(0, 0, 960, 52, "#1b2733")
    .row(32, onDark, [24, "Dashboard"], [140, "Backups"], [240, "Settings"], [870, "Sign out"])
    .gap().row(110, { ...bold, size: 26 }, [24, "Nightly backups"]).gap()
    .row(142, { ...plain, colour: "#616e7c" }, [24, "Last checked at 06:15. One job has failed."])
    .gap().box(24, 170, 912, 240, "white").box(24, 170, 912, 40, "#e4e7eb");
  [
    ["Job", "Folder", "Size", "Status"],
    ["Accounts", "/srv/accounts", "12.4 GB", "Finished"],
    ["Mail", "/var/mail", "86.0 GB", "Finished"],
    ["Photos", "/srv/photos", "310.7 GB", "Running"],
    ["Website", "/var/www", "948 MB", "Failed"],
    ["Wiki", "/srv/wiki", "2.3 GB", "Waiting"],
  ].forEach((cells, i) => {
    const parts = cells.map((text, column) => [40 + 230 * column, text] as const);
    sheet.box(24, 209 + 40 * i, 912, 1, "#cbd2d9").row(195 + 40 * i, i ? plain : bold, ...parts);
  });
  return sheet.gap().box(24, 440, 130, 38, "#2563eb", 6).box(170, 440, 130, 38, "#c81e1e", 6)
    .row(464, onDark, [44, "Back up now"], [199, "Delete job"])
    .apply("-alpha", "off", "-depth", "8");
}

function feederSheet(title: string, text: string, degrees: number): Sheet {
  const sheet = new Sheet(827, 1165)
    .row(140, { font: "Liberation-Sans-Bold", size: 44 }, [80, title]).gap();
  sheet.prose(80, 230, { font: "Liberation-Serif", size: 32 }, 48, text);
  return sheet.scanned(degrees, 0.3).apply(...GREY, "-level", "0,90%", "-depth", "8")
    .resolution(200);
}

Deno.chdir(`${import.meta.dirname}/../fixtures`);
letter().save("letter.png", "letter.gt.txt");
columns().save("columns.tif", "columns.gt.txt");
european().save("european.jpg", "european.gt.txt");
receipt().save("receipt.jpg", "receipt.gt.txt");
screen().save("screen.png", "screen.gt.txt");
drawScriptPages();
Deno.mkdirSync("stack", { recursive: true });
texts.STACK.forEach(([title, text], i) =>
  feederSheet(title, text, 0.5 * (i - 1)).save(`stack/${i + 1}.png`, `stack-${i + 1}.gt.txt`)
);
