// A package can only hold files from its own folder. Git ignores these copies.
const { copyFileSync } = require("node:fs");
const path = require("node:path");

for (const file of ["grammar/fflang.tmLanguage.json", "LICENSE"]) {
  copyFileSync(path.join(__dirname, "../..", file), path.join(__dirname, path.basename(file)));
}
