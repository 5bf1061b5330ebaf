//! Strings as numbers. Each string has one number and each number one string, so no table of literals is needed.

use setspec_solver::Integer;

/// A number that spells no text stands for this word followed by its digits.
const MADE_UP: &str = "string";

pub(super) fn number_of(text: &str) -> Integer {
    made_up(text).unwrap_or_else(|| {
        let digits: String = text.bytes().map(|byte| format!("{byte:03}")).collect();
        Integer::parse(&format!("9{digits}"), 10).unwrap_or_default()
    })
}

pub(super) fn text_of(number: &Integer) -> String {
    let digits = number.to_string();
    spelt(&digits).unwrap_or_else(|| format!("{MADE_UP}{digits}"))
}

fn made_up(text: &str) -> Option<Integer> {
    let digits = text.strip_prefix(MADE_UP)?;
    Integer::parse(digits, 10).filter(|number| number.to_string() == digits && spelt(digits).is_none())
}

/// A nine, and then three digits for each byte.
fn spelt(digits: &str) -> Option<String> {
    let bytes = digits.strip_prefix('9').filter(|rest| rest.len() % 3 == 0)?.as_bytes().chunks(3);
    let bytes = bytes.map(|byte| std::str::from_utf8(byte).ok()?.parse().ok()).collect::<Option<_>>()?;
    String::from_utf8(bytes).ok().filter(|text| made_up(text).is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_and_numbers_pair_off() {
        for text in ["", "a", "\0é", "string", "string7", "string07", "string-1", "string9", "string9097"] {
            assert_eq!(text_of(&number_of(text)), text);
        }
        for digits in ["0", "-3", "9", "9097", "9999", "9115116114105110103055"] {
            let number = Integer::parse(digits, 10).unwrap();
            assert_eq!(number_of(&text_of(&number)), number);
        }
    }
}
