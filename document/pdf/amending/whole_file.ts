/**
 * Writes a PDF that keeps all its pages. What changed is appended as an incremental update, so the
 * original bytes stay and a signed revision still verifies. Only a damaged file is written anew.
 */

import type { ByteSink } from "../../../image/codecs/encoder.ts";
import { type PdfFile, ref } from "../file.ts";
import type { GlyphlessFont } from "../glyphless_font.ts";
import type { Source } from "../objects/source.ts";
import { type Dict, dict, Name, Verbatim } from "../objects/values.ts";
import { Claims, lossOf } from "./claims.ts";
import { Copier } from "./copier.ts";
import { isSigned } from "./fields.ts";
import type { Original } from "./original.ts";

/** The entries of a trailer that describe one table of objects, and not the document. */
const OF_ONE_TABLE = /^(Size|Prev|XRefStm|ID|Type|W|Index|Length|Filter|DecodeParms|DL)$/;

function rootsOf({ trailer }: Source): Dict {
  return new Map([...trailer].filter(([key]) => !OF_ONE_TABLE.test(key)));
}

function withdrawClaims(original: Original): void {
  const { source } = original, claims = Claims.of(source), rest = claims.untagged();
  const loss = lossOf(claims.names, rest.names);
  if (!loss) return;
  source.trailer.set("Root", source.edit(source.trailer.get("Root")!, { Metadata: rest.stream }));
  original.warn(`${loss}, because the new text has no tags for screen readers`);
}

async function update(source: Source, file: PdfFile, font: GlyphlessFont): Promise<void> {
  const { bytes, body, size, table, fileId } = source, copier = new Copier(source, file, true);
  file.cipher = source.security;
  await file.continue({ bytes, preamble: bytes.length - body.length, size, table: table!, fileId });
  for (const changed of source.changed.values()) {
    await file.object(copier.syntax(source.get(changed)!), changed.number, changed.generation);
  }
  const roots = copier.entries(rootsOf(source));
  await copier.flush();
  await font.finish();
  await file.finish(roots);
}

export async function rewrite(source: Source, file: PdfFile, font?: GlyphlessFont): Promise<void> {
  const { pages, trailer } = source, copier = new Copier(source, file), tree = file.reserve();
  file.cipher = source.security;
  if (source.version > file.version) file.version = source.version;
  const Pages = new Verbatim(ref(tree));
  for (const branch of source.branches) copier.redirect(branch, tree);
  for (const page of pages) source.edit(page, { Parent: Pages });
  await file.object(`<</Type/Pages/Count ${pages.length}/Kids${copier.syntax(pages)}>>`, tree);
  const catalog = dict({ Type: new Name("Catalog"), Pages }, source.catalog);
  const roots = copier.entries(dict({
    Root: new Verbatim(ref(await file.object(copier.syntax(catalog)))),
    Info: source.dict(trailer.get("Info")) && trailer.get("Info"),
  }));
  await copier.flush();
  await font?.finish();
  await file.finish(roots);
}

export async function writeWhole(
  original: Original,
  file: PdfFile,
  font: GlyphlessFont,
  sink: ByteSink,
): Promise<void> {
  const { source } = original, signed = isSigned(source);
  if (original.hasNewText) withdrawClaims(original);
  // A signature is worth more than the repair of a flaw that viewers overlook.
  if (source.damage && !(signed && source.canBeAddedTo)) {
    const lost = signed ? "; its signature no longer holds" : "";
    original.warn(`it needed repair (${source.damage}), so it was rewritten${lost}`);
    return rewrite(source, file, font);
  }
  if (source.changed.size === 0) return void await sink(source.bytes);
  if (signed) {
    original.warn(
      "it is signed, and was added to; the signed revision still verifies, " +
        "but viewers will say that the file has changed since",
    );
  }
  await update(source, file, font);
}
