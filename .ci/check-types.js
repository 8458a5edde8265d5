// `tsc --checkJs`, except for the scripts that biome.json exempts.
// The compiler's own command cannot leave those out, because it checks whatever a checked file imports.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";

const read = (path) => JSON.parse(readFileSync(path, "utf8"));
const exempt = read("biome.json")
  .files.includes.filter((pattern) => pattern.startsWith("!"))
  .map((pattern) => resolve(pattern.slice(1)));

const { fileNames, options, errors } = ts.parseJsonConfigFileContent(read("tsconfig.json"), ts.sys, ".");
const program = ts.createProgram(fileNames, options);
const checked = fileNames.filter((name) => !exempt.includes(resolve(name)));
const problems = ts.sortAndDeduplicateDiagnostics([
  ...errors,
  ...checked.flatMap((name) => ts.getPreEmitDiagnostics(program, program.getSourceFile(name))),
]);

const host = ts.createCompilerHost(options);
console.log(ts.formatDiagnostics(problems, host) || `The types of ${checked.length} scripts are sound.`);
process.exitCode = problems.length ? 1 : 0;
