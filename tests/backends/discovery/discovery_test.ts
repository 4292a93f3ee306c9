import { runInNamespace } from "./isolating.ts";

Deno.test("WSD scanners and saned servers are found, in a network namespace of their own", () =>
  runInNamespace(`${import.meta.dirname}/isolated_wsd_and_saned.ts`));
