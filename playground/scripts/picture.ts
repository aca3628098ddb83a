/** Makes the picture of the manual from the built page. Run: npm run picture */

import { fileURLToPath } from "node:url";
import { browse } from "./browse.ts";

const PICTURE = fileURLToPath(new URL("../../docs/pictures/playground.png", import.meta.url));

/** The homework, half done: "Hunde" has the wrong number. */
const GRAMMAR = `# Subject and verb agree, and so do article and noun.
%start S

S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> DET[NUM=?n, GEN=?g] N[NUM=?n, GEN=?g]
VP[NUM=?n] -> V[NUM=?n]

DET[NUM=sg, GEN=masc] -> 'der'
DET[NUM=sg, GEN=neut] -> 'das'
DET[NUM=pl] -> 'die'
N[NUM=sg, GEN=masc] -> 'Hund'
N[NUM=sg, GEN=masc] -> 'Hunde'
N[NUM=sg, GEN=neut] -> 'Kind'
V[NUM=sg] -> 'schläft'
V[NUM=pl] -> 'schlafen'`;

const SUITE = `der Hund schläft
das Kind schläft
die Hunde schlafen
*der Hund schlafen
*das Hund schläft
*der Hunde schläft`;

await browse({ viewport: { width: 1160, height: 592 } }, async (app) => {
  await app.show({
    files: [{ name: "homework.fcfg", text: GRAMMAR }],
    suite: SUITE,
    sentence: "die Hunde schlafen",
    view: "explanation",
  });
  await app.page.getByRole("separator", { name: "Width of the editors" }).press("ArrowLeft");
  await app.page.getByRole("separator", { name: "Height of the grammar" }).press("ArrowDown");
  await app.drawing.locator("a", { hasText: "line 12" }).first().click();
  await app.page.screenshot({ path: PICTURE, caret: "hide" });
});
