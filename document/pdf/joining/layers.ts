/** Optional content: the layers of all parts, each shown or hidden as it was. */

import { dict, PdfString, type Value } from "../objects/values.ts";
import type { Entries, Merger, Part } from "./part.ts";

/** The lists of a configuration that can simply be put one after the other. */
const LISTS = ["Order", "RBGroups", "Locked", "AS"];

export class Layers implements Merger {
  private readonly lists = new Map<string, Value[]>();

  take({ source, copier, lose }: Part): void {
    const properties = source.dict(source.catalog.get("OCProperties"));
    if (!properties) return;
    const setting = (key: string): Value[] => source.list(source.at(properties, "D", key));
    const add = (key: string, items: readonly Value[]): void => {
      const copies = items.map((item) => copier.copy(item));
      if (copies.length > 0) this.lists.set(key, [...this.lists.get(key) ?? [], ...copies]);
    };
    const groups = source.list(properties.get("OCGs"));
    const [on, off] = ["ON", "OFF"].map((key) =>
      new Set(setting(key).map((one) => source.get(one)))
    );
    const startsOff = source.name(source.at(properties, "D", "BaseState")) === "OFF";
    const isHidden = (group: Value): boolean =>
      off.has(source.get(group)) || (startsOff && !on.has(source.get(group)));
    add("OCGs", groups);
    add("OFF", groups.filter(isHidden));
    for (const key of LISTS) add(key, setting(key));
    // Each would also show or hide the layers of the other parts.
    if (source.list(properties.get("Configs")).length > 0) lose("its other presets of layers");
  }

  finish(): Entries {
    const { OCGs, ...settings } = Object.fromEntries(this.lists);
    const D = dict({ Name: new PdfString("Default"), ...settings });
    return OCGs ? { OCProperties: dict({ OCGs, D }) } : {};
  }
}
