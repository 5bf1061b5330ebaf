//! Text from a specification, made safe to put into Markdown: it can never become a link, an image or HTML.

use crate::text::shortened;

const LONGEST_CODE: usize = 400;

/// A code span.
pub fn code(text: &str) -> String {
    let text = shortened(text, LONGEST_CODE).replace(char::is_control, " ");
    let fence = "`".repeat(longest_run_of_backticks(&text) + 1);
    let padding = if text.is_empty() || text.contains('`') { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

/// A code span in a table, where even there a bar would end the cell.
pub fn cell(text: &str) -> String {
    code(&text.replace("\\|", "\\ |")).replace('|', "\\|")
}

/// A block of code in a language that the client may colour.
pub fn block(language: &str, text: &str) -> String {
    let fence = "`".repeat(longest_run_of_backticks(text).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end())
}

/// A sentence on one line, in which backticks mark code and nothing else has a meaning.
pub fn prose(text: &str) -> String {
    let part = |(position, part): (usize, &str)| if position % 2 == 1 { code(part) } else { plain(part) };
    let parts: Vec<_> = text.split('`').enumerate().map(part).collect();
    // Two code spans that touched would have their fences read as one.
    parts
        .iter()
        .enumerate()
        .map(|(at, part)| if part.is_empty() && 0 < at && at + 1 < parts.len() { " " } else { part })
        .collect()
}

fn plain(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\*_[]<>|~&#!$@".contains(character) {
            escaped.push('\\');
        }
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    // Bare addresses become links.
    escaped.replace("://", "\\://").replace("www.", "www\\.")
}

fn longest_run_of_backticks(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

/// The cells are Markdown already.
pub fn table(header: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = vec![":--".to_owned(); header.len()];
    let lines = [header, rule].into_iter().chain(rows).map(|cells| format!("| {} |", cells.join(" | ")));
    lines.collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
#[path = "../../../../tests/unit/markdown.rs"]
mod tests;
