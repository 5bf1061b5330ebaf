//! Finds the Z environments and the directives in a LaTeX document.

use std::ops::Range;

const BOXES: [&str; 7] = ["zed", "syntax", "axdef", "gendef", "schema", "theorem", "zsection"];
/// What stands in these is shown as it is typed, or not at all.
const QUOTING: [&str; 9] =
    ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment", "alltt", "filecontents", "filecontents*"];
/// What stands in these is claimed, and not laid down.
const CLAIMING: [&str; 10] =
    ["theorem", "lemma", "proposition", "corollary", "conjecture", "claim", "proof", "zproof", "example", "exercise"];

pub(in crate::z) enum Part<'t> {
    Environment(Environment<'t>),
    /// `%%inop`, `\syndef` and the like: the kind of operator, and where its symbols are.
    Directive(&'t str, Range<usize>),
}

pub(in crate::z) struct Environment<'t> {
    pub kind: &'t str,
    pub whole: Range<usize>,
    /// What names a schema or a theorem, without its braces.
    pub title: Option<Range<usize>>,
    pub body: Range<usize>,
    pub is_closed: bool,
    /// Whether it stands in a claim, or in text that is switched off.
    pub is_aside: bool,
}

/// Other packages have a `syntax` and a `theorem` too.
pub(in crate::z) fn has_z(text: &str) -> bool {
    parts(text).iter().any(|part| matches!(part, Part::Environment(own) if !matches!(own.kind, "syntax" | "theorem")))
}

pub(super) fn line_end(text: &str, from: usize) -> usize {
    text[from..].find(['\n', '\r']).map_or(text.len(), |length| from + length)
}

fn starts_line(text: &str, at: usize) -> bool {
    at == 0 || text[..at].ends_with(['\n', '\r', '\u{feff}'])
}

/// Whether the `%` here opens a line that LaTeX skips, but that is Z all the same.
pub(super) fn is_live(text: &str, at: usize) -> bool {
    starts_line(text, at) && text[at..].strip_prefix("%%").is_some_and(|rest| rest.starts_with([' ', '\t']))
}

/// What stands between the brackets that open at this place, or after white space.
fn argument(text: &str, at: usize, [open, close]: [u8; 2]) -> Option<Range<usize>> {
    const LONGEST: usize = 400;
    let bytes = text.as_bytes();
    let start = at + bytes[at..].iter().take(LONGEST).position(|byte| !byte.is_ascii_whitespace())?;
    (bytes[start] == open).then_some(())?;
    let mut depth = 0;
    let length = bytes[start..].iter().take(LONGEST).position(|&byte| {
        depth += i32::from(byte == open) - i32::from(byte == close);
        depth == 0
    })?;
    Some(start + 1..start + length)
}

/// Past the name, the parameters and so many bodies of a macro; failing that, the end of the line.
fn macro_end(text: &str, after: usize, bodies: usize) -> usize {
    let after_group = |at: usize| Some(argument(text, at, *b"{}")?.end + 1);
    let name = after + usize::from(text[after..].starts_with('*'));
    let (parameters, line_end) = (after_group(name).unwrap_or(name), line_end(text, after));
    let body = text[parameters..].find('{').map(|own| parameters + own).filter(|own| *own <= line_end + 80);
    body.and_then(|start| (0..bodies).try_fold(start, |at, _| after_group(at))).unwrap_or(line_end)
}

pub(in crate::z) fn parts(text: &str) -> Vec<Part<'_>> {
    let mut scanner =
        Scanner { text, parts: Vec::new(), open: None, hides_next: false, claims: 0, conditions: 0, aside_end: 0 };
    let mut at = 0;
    while let Some(distance) = text[at..].find(['%', '\\']) {
        at += distance;
        at = if text[at..].starts_with('%') { scanner.comment(at) } else { scanner.command(at) };
    }
    scanner.close(text.len()..text.len(), false);
    scanner.parts
}

/// Its methods give the place at which to go on.
struct Scanner<'t> {
    text: &'t str,
    parts: Vec<Part<'t>>,
    /// With whether `%%unchecked` hides it.
    open: Option<(Environment<'t>, bool)>,
    hides_next: bool,
    /// How many [`CLAIMING`] environments are open.
    claims: usize,
    /// How many conditionals are open, from an `\iffalse` or an `\else` on.
    conditions: usize,
    /// The end of the argument of a command that may drop it.
    aside_end: usize,
}

impl Scanner<'_> {
    fn comment(&mut self, at: usize) -> usize {
        if is_live(self.text, at) {
            return at + 2;
        }
        let end = line_end(self.text, at);
        if let Some(line) = self.text[at..end].strip_prefix("%%").filter(|_| starts_line(self.text, at)) {
            match line.split([' ', '\t']).next().unwrap_or_default() {
                "unchecked" => self.hides_next = true,
                word => self.parts.push(Part::Directive(word, at + 2 + word.len()..end)),
            }
        }
        end
    }

    fn command(&mut self, at: usize) -> usize {
        let (text, rest) = (self.text, &self.text[at + 1..]);
        let word = &rest[..rest.find(|own: char| !own.is_ascii_alphabetic()).unwrap_or(rest.len())];
        let after = at + 1 + word.len();
        match word {
            "iffalse" => self.conditions += 1,
            "else" => self.conditions = self.conditions.max(1),
            "iff" | "ifthenelse" => {}
            "fi" => self.conditions = self.conditions.saturating_sub(1),
            "ignore" | "comment" | "todo" | "hide" if self.open.is_none() => {
                self.aside_end = self.aside_end.max(argument(text, after, *b"{}").map_or(0, |own| own.end));
            }
            _ => self.conditions += usize::from(self.conditions > 0 && word.starts_with("if")),
        }
        let next = match word {
            "" => rest.chars().next().map(|escaped| after + escaped.len_utf8()),
            "newcommand" | "renewcommand" | "providecommand" | "def" => Some(macro_end(text, after, 1)),
            "newenvironment" | "renewenvironment" => Some(macro_end(text, after, 2)),
            "endinput" if self.open.is_none() && self.conditions == 0 && starts_line(text, at) => Some(text.len()),
            "begin" => self.begin(at, after),
            "end" => argument(text, after, *b"{}").map(|name| match &text[name.clone()] {
                "document" if self.open.is_none() => text.len(),
                kind => {
                    self.claims =
                        self.claims.saturating_sub(usize::from(CLAIMING.contains(&kind.trim_end_matches('*'))));
                    if self.open.as_ref().is_some_and(|(open, _)| open.kind == kind) {
                        self.close(at..name.end + 1, true);
                    }
                    name.end
                }
            }),
            "verb" | "lstinline" => {
                let quoted = text[after..].trim_start_matches('*');
                let mark = quoted.chars().next().map(|own| if own == '{' { '}' } else { own });
                let inside = &quoted[mark.map_or(0, char::len_utf8)..];
                let length = inside.find(|own| Some(own) == mark || own == '\n');
                length.map(|length| text.ceil_char_boundary(text.len() - inside.len() + length + 1))
            }
            "syndef" => argument(text, after, *b"{}").and_then(|symbol| {
                let kind = argument(text, symbol.end + 1, *b"{}")?;
                self.parts.push(Part::Directive(&text[kind.clone()], symbol));
                Some(kind.end)
            }),
            _ => None,
        };
        next.unwrap_or(after)
    }

    fn begin(&mut self, at: usize, after: usize) -> Option<usize> {
        let text = self.text;
        // Z/EVES writes `\begin[disabled]{theorem}`.
        let name = argument(text, argument(text, after, *b"[]").map_or(after, |own| own.end + 1), *b"{}")?;
        let kind = &text[name.clone()];
        if QUOTING.contains(&kind) {
            let end = text[name.end..].find(&format!("\\end{{{kind}}}")).map_or(text.len(), |own| name.end + own);
            // fuzz reads a box that is quoted, so this may be the one that was to be hidden.
            self.hides_next &= !text[name.end..end].contains("\\begin{");
            return Some(end);
        }
        let is_aside = self.claims > 0 || self.conditions > 0 || at < self.aside_end;
        self.claims += usize::from(CLAIMING.contains(&kind.trim_end_matches('*')));
        BOXES.contains(&kind).then_some(())?;
        self.close(at..at, false);
        let title = argument(text, name.end + 1, *b"{}").filter(|_| matches!(kind, "schema" | "theorem"));
        let start = title.as_ref().unwrap_or(&name).end + 1;
        let environment = Environment { kind, whole: at..start, title, body: start..start, is_closed: false, is_aside };
        self.open = Some((environment, std::mem::take(&mut self.hides_next)));
        Some(start)
    }

    fn close(&mut self, end: Range<usize>, is_closed: bool) {
        let Some((mut own, false)) = self.open.take() else { return };
        (own.body.end, own.whole.end, own.is_closed) = (end.start, end.end, is_closed);
        let body = &self.text[own.body.clone()];
        let is_prose = match own.kind {
            "theorem" => own.title.is_none() && (body.contains('$') || !body.contains("\\vdash")),
            "syntax" => !body.contains("::="),
            _ => false,
        };
        if !is_prose {
            self.parts.push(Part::Environment(own));
        }
    }
}
