// Which documents are ours, and how to get to a place in one.

import * as vscode from "vscode";
import type { Location, Range } from "./protocol";

const LANGUAGES = ["setspec", "setlog", "classical-b"];
const SCHEMES = ["file", "untitled"];

/** The documents in our own languages. */
export const OWN = LANGUAGES.flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme })));
/** Those that belong to their LaTeX tools, and may hold Z. */
export const LATEX = { scheme: "file", pattern: "**/*.{tex,zed,TEX,ZED}" };
const Z_ENVIRONMENT = /\\begin\s*\{(zed|schema|axdef|gendef|zsection)\}/;

export function isLatex(document: vscode.TextDocument): boolean {
  return vscode.languages.match(LATEX, document) > 0;
}

export function isSpecification(document: vscode.TextDocument): boolean {
  if (isLatex(document)) return Z_ENVIRONMENT.test(document.getText());
  return LANGUAGES.includes(document.languageId) && SCHEMES.includes(document.uri.scheme);
}

/** The server may spell a URI differently from VS Code, in its escapes or the case of a drive letter. */
export function normalised(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

export function openDocument(uri: string): vscode.TextDocument | undefined {
  const wanted = normalised(uri);
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === wanted);
}

/** The specification that a command is about, also while a panel or the walkthrough has the focus. */
export function currentSpecification(): vscode.TextDocument | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const shown = [activeTextEditor, ...visibleTextEditors].flatMap((editor) => editor?.document ?? []);
  return [...shown, ...vscode.workspace.textDocuments].find(isSpecification);
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** Selects a place, in the column that shows its file already, so that the panel that asked stays in view. */
export async function reveal({ uri, range }: Location, preserveFocus = false): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document.uri.toString() === normalised(uri));
  const viewColumn = shown?.viewColumn ?? vscode.ViewColumn.One;
  await vscode.window.showTextDocument(vscode.Uri.parse(uri), { viewColumn, selection: toRange(range), preserveFocus });
}
