import js from "@eslint/js";
import globals from "globals";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "prefer-const": "error",
      "no-restricted-properties": ["error", ...markup.map((property) => ({ property, message: "Text stays text." }))],
      // html.rs joins the modules by leaving out the lines that start with `import`.
      "no-restricted-syntax": [
        "error",
        { selector: "ImportDeclaration[source.loc.start.column=2]", message: "Keep an import on one line." },
      ],
    },
  },
  { files: ["*.test.js"], languageOptions: { globals: globals.node } },
];
