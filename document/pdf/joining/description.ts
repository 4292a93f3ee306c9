/** What describes a document as a whole: its title, its claims and how it opens. The first PDF's stay. */

import { Claims, lossOf } from "../amending/claims.ts";
import { type PdfFile, ref } from "../file.ts";
import { unlessBad } from "../objects/cross_reference.ts";
import type { Source } from "../objects/source.ts";
import { type Dict, dict, Name, syntaxOf, textOf, Verbatim } from "../objects/values.ts";
import type { Entries, Merger, Part } from "./part.ts";
import { Targets } from "./targets.ts";

/** The entries of a catalog that the writer or another merger sees to, or that cannot be kept. */
const NOT_COPIED = new Set([
  ...["Type", "Pages", "Version", "Outlines", "AcroForm", "Names", "Dests", "AF", "OCProperties"],
  ...["PageLabels", "Metadata", "OpenAction", "OutputIntents", "StructTreeRoot", "MarkInfo"],
  ...["Threads", "Perms", "DSS", "Legal", "NeedsRendering", "DPartRoot"],
]);
const CANNOT_BE_KEPT = { StructTreeRoot: "its tags for screen readers", Threads: "its articles" };
const TOLD_BY_PEOPLE = ["Title", "Author", "Subject", "Keywords"];

/** The colour profiles that say what the file's colours mean, as one text to compare. */
function intentsOf(source: Source): string {
  return source.list(source.catalog.get("OutputIntents")).map((intent) => {
    const profile = source.stream(source.at(intent, "DestOutputProfile"));
    return profile ? unlessBad(() => textOf(source.decode(profile))) : "none";
  }).join();
}

interface First {
  readonly catalog: Entries;
  readonly claims: Claims;
  readonly intents: string;
  readonly intentsEntry?: Verbatim;
  readonly info: Dict;
  readonly told: ReadonlyMap<string, string | undefined>;
}

/** What a part says of itself, and that only the end shows to be true of the whole or not. */
interface Claimant extends Pick<Part, "warn"> {
  readonly names: readonly string[];
  readonly hasIntents: boolean;
}

export class Description implements Merger {
  private first?: First;
  private readonly claimants: Claimant[] = [];
  /** How many pages come from files with the first one's colours, and with its PDF/A claim too. */
  private sameColours = 0;
  private sameClaim = 0;
  private parts = 0;
  private version = "";
  /** The number of the information dictionary, once it is written. */
  info?: number;

  constructor(private readonly file: PdfFile) {}

  take(part: Part): void {
    const { source, pages, lose, warn } = part, { catalog } = source, claims = Claims.of(source);
    const told = new Map(TOLD_BY_PEOPLE.map((key) => [
      key,
      source.string(source.at(source.trailer, "Info", key))?.text.trim(),
    ]));
    const first = this.first ??= this.copy(part, claims, told);
    const others = TOLD_BY_PEOPLE.filter((key) =>
      told.get(key) && told.get(key) !== first.told.get(key)
    );
    if (others.length > 0) lose(`its ${others.join(", ").toLowerCase()}`);
    for (const [key, what] of Object.entries(CANNOT_BE_KEPT)) {
      if (source.list(catalog.get(key)).length > 0) lose(what);
    }
    const intents = intentsOf(source),
      level = (of: Claims): string | undefined => of.untagged().nameOf("PDF/A");
    if (intents === first.intents) {
      this.sameColours += pages.length;
      if (level(claims) === level(first.claims)) this.sameClaim += pages.length;
    }
    const { names } = claims;
    if (!part.isRepeat) this.claimants.push({ names, hasIntents: intents !== "", warn });
    const versions = [this.version, source.version, source.name(catalog.get("Version")) ?? ""];
    this.version = versions.sort()[2];
    this.parts++;
  }

  async finish(pageCount: number): Promise<Entries> {
    const { file, version } = this, first = this.first!;
    let claims = first.claims.untagged();
    if (this.sameClaim < pageCount) claims = claims.without("PDF/A");
    const staysPrintable = this.parts === 1 && this.sameClaim === pageCount;
    if (!staysPrintable) claims = claims.without("PDF/X");
    for (const { names, hasIntents, warn } of this.claimants) {
      const loss = lossOf(names, claims.names);
      if (loss) warn(loss);
      else if (hasIntents && this.sameColours < pageCount) warn("not kept: its output intent");
    }
    const info = new Map(
      [...first.info].filter(([key]) => staysPrintable || !/^GTS_PDFX/.test(key)),
    );
    if (info.size > 0) this.info = await file.object(syntaxOf(info));
    const xml = claims.stream.data();
    return {
      ...first.catalog,
      Version: version > file.version ? new Name(version) : undefined,
      OutputIntents: this.sameColours === pageCount ? first.intentsEntry : undefined,
      Metadata: xml.length > 0
        ? new Verbatim(ref(await file.stream("/Type/Metadata/Subtype/XML", xml)))
        : undefined,
    };
  }

  private copy({ source, copier, pages }: Part, claims: Claims, told: First["told"]): First {
    const copied = (entries: Dict): Dict =>
      new Map([...entries].map(([key, value]) => [key, copier.copy(value)]));
    const { catalog } = source, targets = new Targets(source, pages);
    const opening = catalog.get("OpenAction"), intents = catalog.get("OutputIntents");
    const OpenAction = source.dict(opening) ? targets.action(opening) : targets.place(opening);
    const kept = new Map([...catalog].filter(([key]) => !NOT_COPIED.has(key)));
    return {
      catalog: Object.fromEntries(copied(dict({ OpenAction }, kept))),
      claims,
      intents: intentsOf(source),
      intentsEntry: intents ? copier.copy(intents) : undefined,
      info: copied(source.dict(source.trailer.get("Info")) ?? dict({})),
      told,
    };
  }
}
