use super::*;

const TEXT: &str = "a\r\nb\r𝔽c\n";

#[test]
fn all_three_line_ends_count_once() {
    let lines = Lines::new(TEXT);
    assert_eq!(lines.locate(TEXT, 3), (1, ""));
    assert_eq!(lines.locate(TEXT, 9), (2, "𝔽"));
    assert_eq!(lines.locate(TEXT, 99), (3, ""));
}

#[test]
fn columns_are_utf16_and_clamped() {
    let lines = Lines::new(TEXT);
    assert_eq!(lines.offset(TEXT, 2, 2), 9);
    assert_eq!(lines.offset(TEXT, 2, 1), 5, "inside a surrogate pair");
    assert_eq!(lines.offset(TEXT, 0, 50), 1);
    assert_eq!(lines.offset(TEXT, 50, 0), TEXT.len());
}
