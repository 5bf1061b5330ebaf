use std::path::Path;

use setspec_language::Notation;

use super::*;

#[test]
fn the_shortcut_for_untouched_invariants_agrees_with_the_full_task() {
    let text = "machine M var x, y: Nat def bump == y' = x + 1 invariant both: x <= y
        init: x = 0 & y = 0 op a: bump op b: x' = y op c: x = y end";
    let spec = setspec_language::analyse(Path::new("m.sets"), Notation::Sets, &mut |_: &Path| Ok(text.into()));
    let mut untouched = spec.obligations();
    untouched.retain(|own| spec.untouched_invariant(own).is_some());
    let names: Vec<_> = untouched.iter().map(|own| own.name.as_str()).collect();
    assert_eq!(names, ["M.a/x", "M.b/y", "M.c/x", "M.c/y", "M.c/both"]);
    assert!(untouched.iter().all(|own| matches!(spec.task(own), Task::Prove(query) if query.holds_by_identity())));
}
