// Names for the notation's symbols, as in LaTeX and Z, and how to find them in a line.

/** No name is a single letter: `A\B` is a set difference. */
const NAMES: Record<string, string> = {
  "∀": "forall",
  "∃": "exists",
  "⇔": "iff Leftrightarrow",
  "⇒": "implies Rightarrow",
  "∨": "or lor vee",
  "∧": "and land wedge",
  "¬": "not lnot neg",
  "≠": "ne neq",
  "≤": "le leq",
  "≥": "ge geq",
  "∈": "in",
  "∉": "notin",
  "⊆": "subseteq",
  "⊈": "nsubseteq",
  "⊂": "subset",
  "↔": "rel",
  "⇸": "pfun",
  "→": "fun to",
  "⤔": "pinj",
  "↣": "inj",
  "⤀": "psurj",
  "↠": "surj",
  "⤖": "bij",
  "↦": "mapsto",
  "∪": "cup union",
  "∩": "cap inter",
  "∖": "setminus",
  "⊕": "oplus",
  "◁": "dres",
  "⩤": "ndres",
  "▷": "rres",
  "⩥": "nrres",
  "⨾": "comp",
  "‥": "upto",
  "×": "times cross",
  "∅": "emptyset empty",
  ℤ: "int",
  ℕ: "nat",
};

export const SYMBOLS = new Map(
  Object.entries(NAMES).flatMap(([symbol, names]) => names.split(" ").map((name) => [name, symbol] as const)),
);

/** These cannot name a set, so after a backslash they always mean the symbol. */
const RESERVED = new Set(["forall", "exists", "or", "and", "not", "in", "notin"]);

export interface Replacement {
  start: number;
  end: number;
  symbol: string;
}

/** Each `\name` in the line that something other than a letter has ended, unless the file has a name like it. */
export function replacements(line: string, file: () => string): Replacement[] {
  return [...line.matchAll(/"[^"]*"?|\/\\|\\([a-zA-Z]+)(?=[^\p{L}\p{N}_])/gu)].flatMap(
    ({ 0: text, 1: name = "", index }) => {
      const symbol = SYMBOLS.get(name);
      return symbol === undefined || isDeclared(name, file()) ? [] : { start: index, end: index + text.length, symbol };
    },
  );
}

function isDeclared(name: string, file: string): boolean {
  const code = file.replace(/\/\/.*|\/\*[^]*?(\*\/|$)/g, "");
  return !RESERVED.has(name) && new RegExp(`(?<![\\p{L}\\p{N}_\\\\])${name}(?![\\p{L}\\p{N}_])`, "u").test(code);
}
