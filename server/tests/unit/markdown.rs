use super::*;

#[test]
fn nothing_breaks_out() {
    assert_eq!(code("a`b\n[x](y)"), "`` a`b [x](y) ``");
    assert_eq!(cell("1 |-> 2 \\|"), "`1 \\|-> 2 \\ \\|`");
    assert_eq!(prose("`a_b` <b>[x](http://y)"), "`a_b` \\<b\\>\\[x\\](http\\://y)");
    assert_eq!(prose("`a``b`"), "`a` `b`");
    assert_eq!(block("", "```\n[x](y)"), "````\n```\n[x](y)\n````");
}
