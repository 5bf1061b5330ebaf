//! Quoted atoms and strings: from their spelling to their text, and back.

use std::fmt::Write;

/// The text between the quotes of a token, with its escapes read. `None` for an escape that Prolog lacks.
pub(super) fn unquote(token: &str) -> Option<String> {
    let mut chars = token.chars();
    let quote = chars.next()?;
    chars.next_back()?;
    unescape(chars.as_str(), quote)
}

pub(super) fn unescape(spelling: &str, quote: char) -> Option<String> {
    let mut chars = spelling.chars().peekable();
    let mut text = String::new();
    while let Some(next) = chars.next() {
        if next != '\\' {
            text.push(next);
            chars.next_if(|doubled| next == quote && *doubled == quote);
            continue;
        }
        let escape = chars.next()?;
        text.push(match escape {
            '\n' | '\r' => {
                chars.next_if(|next| escape == '\r' && *next == '\n');
                continue;
            }
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            'a' => '\x07',
            'b' => '\x08',
            'v' => '\x0b',
            'f' => '\x0c',
            'e' => '\x1b',
            's' => ' ',
            '\\' | '\'' | '"' | '`' => escape,
            'u' | 'U' => {
                let digits: String = chars.by_ref().take(if escape == 'u' { 4 } else { 8 }).collect();
                char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
            }
            'x' | '0'..='7' => {
                let (radix, mut digits) = if escape == 'x' { (16, String::new()) } else { (8, escape.to_string()) };
                digits.extend(std::iter::from_fn(|| chars.next_if(|digit| digit.is_digit(radix))));
                chars.next_if_eq(&'\\');
                char::from_u32(u32::from_str_radix(&digits, radix).ok()?)?
            }
            _ => return None,
        });
    }
    Some(text)
}

/// An atom as it can be pasted back.
pub(in crate::setlog) fn atom_text(name: &str) -> String {
    let is_plain = name.starts_with(char::is_lowercase) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_plain { name.to_owned() } else { quote(name, '\'') }
}

pub(in crate::setlog) fn string_text(text: &str) -> String {
    quote(text, '"')
}

fn quote(text: &str, quote: char) -> String {
    let mut quoted = String::from(quote);
    for next in text.chars() {
        match next {
            _ if next == quote || next == '\\' => quoted.extend(['\\', next]),
            _ if next.is_control() => drop(write!(quoted, "\\x{:x}\\", u32::from(next))),
            _ => quoted.push(next),
        }
    }
    quoted.push(quote);
    quoted
}
