// @ts-check
/** The prompt for a stack that waits for a person: to be turned over, or to have a jam cleared. */

import { devicePath, send } from "./api.js";
import { reloadDevice } from "./device.js";
import { counted, find, sentence } from "./dom.js";
import { resume } from "./scanning.js";
import { state, watch } from "./state.js";

/** @import { UnfinishedStack } from "../types.ts" */

const prompt = find("div", "unfinished"), resumeButton = find("button", "resume");

/**
 * @param {UnfinishedStack} stack
 * @returns {[title: string, advice: string, action: string]}
 */
function wordsFor({ reason, pass, sheet, fronts, backs, error }) {
  if (reason === "turn") {
    const advice = `Scanned: ${counted(fronts, "front")}. Turn the stack over as a whole, ` +
      "so that the last sheet’s back is fed first, and load it again.";
    return ["Turn the stack over", advice, "Scan the backs"];
  }
  const load = `load the ${pass === "back" ? "turned " : ""}stack from sheet ${sheet}`;
  if (reason === "mismatch") {
    const advice = "Sheets may have stuck together, so check that each back follows its front." +
      (backs < fronts ? ` If sheets are left, ${load}.` : "");
    return [`${counted(fronts, "front")}, but ${counted(backs, "back")}`, advice, "Carry on"];
  }
  const cause = error ? `${sentence(error)} ` : "";
  const advice = `${cause}The pages so far are kept. To carry on, ${load}.`;
  return [`Stopped at sheet ${sheet}`, advice, "Carry on"];
}

function draw() {
  const stack = state.scan?.preview === false ? undefined : state.device?.unfinished;
  prompt.hidden = !stack;
  if (!stack) return;
  const parts = [find("h2", "unfinished-title"), find("p", "unfinished-advice"), resumeButton];
  wordsFor(stack).forEach((text, i) => {
    // A screen reader would say it again.
    if (parts[i].textContent !== text) parts[i].textContent = text;
  });
  resumeButton.hidden = stack.reason === "mismatch" && stack.backs > stack.fronts;
}

export function startUnfinished() {
  resumeButton.onclick = resume;
  find("button", "finish").onclick = async () => {
    await send("DELETE", `${devicePath(state.device?.name ?? "")}/unfinished`);
    await reloadDevice();
  };
  watch(["device", "scan"], draw);
}
