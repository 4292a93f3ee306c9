/** What makes a file PDF/A-2b besides its pages: the claim, and the meaning of its colours. */

import { VERSION } from "../../base/version.ts";
import { type PdfFile, ref } from "./file.ts";
import { srgbProfile } from "./srgb.ts";

const METADATA = `<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" xmlns:pdf="http://ns.adobe.com/pdf/1.3/">
<pdfaid:part>2</pdfaid:part>
<pdfaid:conformance>B</pdfaid:conformance>
<pdf:Producer>platen ${VERSION}</pdf:Producer>
</rdf:Description>
</rdf:RDF>
</x:xmpmeta>
<?xpacket end="w"?>`;

/** Returns the entries for the catalog. */
export async function writeArchivalParts(file: PdfFile): Promise<string> {
  const metadata = await file.stream(
    "/Type/Metadata/Subtype/XML",
    new TextEncoder().encode(METADATA),
  );
  const profile = await file.compressedStream("/N 3", srgbProfile());
  return `/Metadata ${ref(metadata)}/OutputIntents[<</Type/OutputIntent/S/GTS_PDFA1` +
    `/OutputConditionIdentifier(sRGB)/DestOutputProfile ${ref(profile)}>>]`;
}

/** From C M Y K on the stack to (1 - C)(1 - K) and so on. */
const CMYK_TO_RGB = `{1 exch sub 4 1 roll ${
  "1 exch sub 3 index mul 3 1 roll ".repeat(3)
}4 -1 roll pop}`;

/** PDF/A allows no DeviceCMYK beside an RGB intent, so the inks are named and given a look in RGB. */
export async function writeInkSpace(file: PdfFile): Promise<string> {
  const entries = "/FunctionType 4/Domain[0 1 0 1 0 1 0 1]/Range[0 1 0 1 0 1]";
  const tint = await file.stream(entries, new TextEncoder().encode(CMYK_TO_RGB));
  return `[/DeviceN[/Cyan/Magenta/Yellow/Black]/DeviceRGB ${ref(tint)}]`;
}
