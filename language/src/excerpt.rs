//! The part of a long text whose diagnostics an edit can change.

use std::ops::Range;

/// Its own diagnostics count in the [affected](Self::is_affected) items. Everywhere else those of the old text do.
pub struct Excerpt {
    /// The new text with spaces in place of the items that are not needed, so that all places stay as they are.
    pub text: String,
    /// Rising.
    pub(crate) affected: Vec<Range<usize>>,
    /// In the old text: the edited items.
    pub(crate) replaced: Range<usize>,
    /// Where the text after them starts now.
    pub(crate) resumes: usize,
}

impl Excerpt {
    /// For an edit inside one of the `items` of a text, on which nothing else in that text depends. The others are blanked.
    pub(crate) fn of_one_item(before: &str, after: &str, items: impl Fn(&str) -> Vec<Range<usize>>) -> Option<Self> {
        let (old, new) = (items(before), items(after));
        let start = before.bytes().zip(after.bytes()).take_while(|(old, new)| old == new).count();
        let position = old.iter().position(|own| own.start < start && start < own.end)?;
        let (replaced, edited) = (old[position].clone(), new.get(position)?.clone());
        let is_rest_same = old.len() == new.len() && before.get(replaced.end..) == after.get(edited.end..);
        let mut text = after.as_bytes().to_vec();
        for other in new.into_iter().filter(|own| *own != edited) {
            text.get_mut(other)?.iter_mut().for_each(|byte| *byte = blank(*byte));
        }
        let text = String::from_utf8(text).ok().filter(|_| is_rest_same && replaced.start == edited.start)?;
        Some(Self { text, replaced, resumes: edited.end, affected: vec![edited] })
    }

    /// For an offset in the new text.
    pub fn is_affected(&self, offset: usize) -> bool {
        let mut candidates = self.affected.iter().skip(self.affected.partition_point(|own| own.end < offset)).take(2);
        candidates.any(|own| own.contains(&offset) || offset == own.end && offset == self.text.len())
    }

    /// Where a stretch of the old text is now; `None` if it starts in an affected item.
    pub fn moved(&self, old: Range<usize>) -> Option<Range<usize>> {
        let start = match old.start.checked_sub(self.replaced.end) {
            Some(beyond) => self.resumes + beyond,
            None => Some(old.start).filter(|start| *start < self.replaced.start)?,
        };
        (!self.is_affected(start)).then(|| start..start + old.len())
    }
}

/// Lines stay as they are.
pub(crate) fn blank(byte: u8) -> u8 {
    if matches!(byte, b'\n' | b'\r') { byte } else { b' ' }
}
