/** The files of the scanner page, which are part of the executable. */

import apiJs from "./page/api.js" with { type: "bytes" };
import areaJs from "./page/area.js" with { type: "bytes" };
import areaEditorJs from "./page/area_editor.js" with { type: "bytes" };
import bedJs from "./page/bed.js" with { type: "bytes" };
import connectionJs from "./page/connection.js" with { type: "bytes" };
import controlsJs from "./page/controls.js" with { type: "bytes" };
import deviceJs from "./page/device.js" with { type: "bytes" };
import dialogsJs from "./page/dialogs.js" with { type: "bytes" };
import domJs from "./page/dom.js" with { type: "bytes" };
import downloadsJs from "./page/downloads.js" with { type: "bytes" };
import editingJs from "./page/editing.js" with { type: "bytes" };
import finishingJs from "./page/finishing.js" with { type: "bytes" };
import iconsJs from "./page/icons.js" with { type: "bytes" };
import indexHtml from "./page/index.html" with { type: "bytes" };
import layoutCss from "./page/layout.css" with { type: "bytes" };
import logoSvg from "./page/logo.svg" with { type: "bytes" };
import mainJs from "./page/main.js" with { type: "bytes" };
import optionsCss from "./page/options.css" with { type: "bytes" };
import optionsJs from "./page/options.js" with { type: "bytes" };
import pagesJs from "./page/pages.js" with { type: "bytes" };
import presetsJs from "./page/presets.js" with { type: "bytes" };
import scanningJs from "./page/scanning.js" with { type: "bytes" };
import selectionJs from "./page/selection.js" with { type: "bytes" };
import shortcutsJs from "./page/shortcuts.js" with { type: "bytes" };
import stageCss from "./page/stage.css" with { type: "bytes" };
import stateJs from "./page/state.js" with { type: "bytes" };
import stripCss from "./page/strip.css" with { type: "bytes" };
import stripJs from "./page/strip.js" with { type: "bytes" };
import themeCss from "./page/theme.css" with { type: "bytes" };
import tileJs from "./page/tile.js" with { type: "bytes" };
import unfinishedJs from "./page/unfinished.js" with { type: "bytes" };
import uploadsJs from "./page/uploads.js" with { type: "bytes" };
import viewerJs from "./page/viewer.js" with { type: "bytes" };
import wordsJs from "./page/words.js" with { type: "bytes" };

const FILES = new Map<string, Uint8Array>([
  ["/", indexHtml],
  ["/page/api.js", apiJs],
  ["/page/area.js", areaJs],
  ["/page/area_editor.js", areaEditorJs],
  ["/page/bed.js", bedJs],
  ["/page/connection.js", connectionJs],
  ["/page/controls.js", controlsJs],
  ["/page/device.js", deviceJs],
  ["/page/dialogs.js", dialogsJs],
  ["/page/dom.js", domJs],
  ["/page/downloads.js", downloadsJs],
  ["/page/editing.js", editingJs],
  ["/page/finishing.js", finishingJs],
  ["/page/icons.js", iconsJs],
  ["/page/layout.css", layoutCss],
  ["/page/logo.svg", logoSvg],
  ["/page/main.js", mainJs],
  ["/page/options.css", optionsCss],
  ["/page/options.js", optionsJs],
  ["/page/pages.js", pagesJs],
  ["/page/presets.js", presetsJs],
  ["/page/scanning.js", scanningJs],
  ["/page/selection.js", selectionJs],
  ["/page/shortcuts.js", shortcutsJs],
  ["/page/stage.css", stageCss],
  ["/page/state.js", stateJs],
  ["/page/strip.css", stripCss],
  ["/page/strip.js", stripJs],
  ["/page/theme.css", themeCss],
  ["/page/tile.js", tileJs],
  ["/page/unfinished.js", unfinishedJs],
  ["/page/uploads.js", uploadsJs],
  ["/page/viewer.js", viewerJs],
  ["/page/words.js", wordsJs],
]);

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  html: "text/html; charset=utf-8",
  css: "text/css; charset=utf-8",
  js: "text/javascript; charset=utf-8",
  svg: "image/svg+xml",
};

export function assetAt(path: string): Response | undefined {
  const bytes = FILES.get(path), type = MEDIA_TYPES[path.split(".")[1] ?? "html"];
  return bytes && new Response(bytes.slice(), { headers: { "content-type": type } });
}
