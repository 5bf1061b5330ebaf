// A LaTeX file belongs to its LaTeX tools, even where it holds Z.

import type { DynamicFeature, LanguageClient, StaticFeature } from "vscode-languageclient/node";
import { OWN } from "./documents";

/** The editor takes these from one provider, or asks the user to choose, so merely to offer them is to take over. */
const EXCLUSIVE = [
  ["textDocument/formatting", "documentFormattingProvider"],
  ["textDocument/onTypeFormatting", "documentOnTypeFormattingProvider"],
  ["textDocument/semanticTokens", "semanticTokensProvider"],
  ["textDocument/foldingRange", "foldingRangeProvider"],
] as const;

/** Runs after the client's own features, and narrows some of them to our own languages. */
export function leaveLatexAlone(client: LanguageClient): StaticFeature {
  const features = client as unknown as { getFeature(method: string): DynamicFeature<object> };
  return {
    fillClientCapabilities: () => undefined,
    initialize(capabilities) {
      for (const [method, capability] of EXCLUSIVE) {
        const [feature, offered] = [features.getFeature(method), capabilities[capability]];
        if (!offered) continue;
        feature.clear();
        const options = typeof offered === "object" ? offered : {};
        feature.register({ id: method, registerOptions: { ...options, documentSelector: OWN } });
      }
    },
    getState: () => ({ kind: "static" }),
    clear: () => undefined,
  };
}
