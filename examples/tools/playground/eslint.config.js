// ESLint runs from the root of the project, so that it reaches the tests too.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.audioWorklet } } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
