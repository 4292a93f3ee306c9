// @ts-check
/// <reference no-default-lib="true" />
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
/// <reference lib="esnext" />

/** The scanner page. It is served as it is written: plain modules, with their types in JSDoc. */

import { startAreaEditor } from "./area_editor.js";
import { startBed } from "./bed.js";
import { loadDevices, startDevices } from "./device.js";
import { notifyFailure } from "./dialogs.js";
import { startDownloads } from "./downloads.js";
import { drawIcons } from "./icons.js";
import { startOptions } from "./options.js";
import { reloadPages } from "./pages.js";
import { loadPresets, startPresets } from "./presets.js";
import { startScanning } from "./scanning.js";
import { startShortcuts } from "./shortcuts.js";
import { startStrip } from "./strip.js";
import { startUploads } from "./uploads.js";
import { startViewer } from "./viewer.js";

// Every action that fails ends up here, so none needs to report for itself.
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  notifyFailure(event.reason);
});

drawIcons();
startDevices();
startPresets();
startOptions();
startBed();
startAreaEditor();
startScanning();
startStrip();
startViewer();
startUploads();
startDownloads();
startShortcuts();

void loadDevices();
void loadPresets();
void reloadPages();
// Another window or a program may have changed the pages meanwhile.
addEventListener("focus", () => reloadPages());
