// @ts-check
/// <reference no-default-lib="true" />
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
/// <reference lib="esnext" />

/** The scanner page. It is served as it is written: plain modules, with their types in JSDoc. */

import { startAreaEditor } from "./area_editor.js";
import { startBed } from "./bed.js";
import { stayConnected } from "./connection.js";
import { startDevices } from "./device.js";
import { notifyFailure } from "./dialogs.js";
import { startDownloads } from "./downloads.js";
import { startEditing } from "./editing.js";
import { startFinishing } from "./finishing.js";
import { drawIcons } from "./icons.js";
import { startOptions } from "./options.js";
import { startPresets } from "./presets.js";
import { startScanning } from "./scanning.js";
import { startShortcuts } from "./shortcuts.js";
import { startStrip } from "./strip.js";
import { startUnfinished } from "./unfinished.js";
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
startFinishing();
startOptions();
startBed();
startAreaEditor();
startScanning();
startUnfinished();
startStrip();
startEditing();
startViewer();
startUploads();
startDownloads();
startShortcuts();

void stayConnected();
