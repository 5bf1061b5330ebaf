//! Standard output and standard error.

use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};

/// A reader that has seen enough, as `head` does, is no error.
pub fn print(text: &str) -> Result<(), String> {
    let mut output = stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
        _ => Ok(()),
    }
}

/// Writes to standard error, where standard output is taken.
pub fn note(text: &str) {
    let _ = stderr().write_all(harmless(text).as_bytes());
}

pub fn complain(message: &str) {
    let _ = writeln!(stderr(), "error: {}", harmless(message));
}

pub fn wants_colour() -> bool {
    stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Text from a file must not steer the terminal, nor end a line where an editor would not. Byte offsets are kept.
pub fn harmless(text: &str) -> String {
    let replace = |character: char| match character {
        '\t' | '\n' | '\r' => character,
        '\u{B}' | '\u{C}' => ' ',
        '\0'..='\u{1F}' | '\u{7F}' => '?',
        '\u{80}'..='\u{9F}' => '¿',
        '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{FFFD}',
        _ => character,
    };
    text.chars().map(replace).collect()
}
