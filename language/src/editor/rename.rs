//! Renaming. The text is read again under the new name, and the rename is refused unless every name still means what
//! it meant. So no notation's rules on scope or reserved words are repeated here.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{Edit, File, Loader, Sources, Specification, Symbol, SymbolId, SymbolKind, analyse};

/// Whether the name is the author's, and not a word of the notation such as `init`.
pub fn is_renamable(spec: &Specification, symbol: SymbolId) -> bool {
    let declared = spec.index.symbol(symbol);
    !declared.name.is_empty() && (declared.kind != SymbolKind::Init || spec.notation.profile().names_init)
}

/// The edits to the specification's files, or a sentence on why there are none.
pub fn rename(spec: &Specification, symbol: SymbolId, new_name: &str) -> Result<Vec<Edit>, String> {
    let declared = spec.index.symbol(symbol);
    if !is_renamable(spec, symbol) {
        return Err("This has no name of its own to change.".to_owned());
    }
    if !new_name.starts_with(|first: char| !first.is_ascii_digit())
        || new_name.contains(|own: char| own.is_whitespace() || own.is_ascii_punctuation() && own != '_')
    {
        return Err(format!("`{new_name}` is not a name."));
    }
    let namesakes = spec.index.namesakes(symbol);
    let uses = spec.index.references().iter().filter(|own| namesakes.contains(&own.symbol)).map(|own| own.span);
    let mut places: Vec<_> = uses.chain(namesakes.iter().map(|own| spec.index.symbol(*own).name_span)).collect();
    places.sort_unstable();
    places.dedup();
    if has_unread_mention(spec, declared) {
        return Err(format!("`{}` also stands in text that has errors. Mend that first.", declared.name));
    }
    let spelling = spec.notation.reader().spell(new_name);
    let edits: Vec<_> = places.into_iter().map(|place| Edit::replace(place, &spelling)).collect();
    let mut loader = Edited { sources: &spec.sources, edits: &edits };
    let renamed =
        analyse(spec.sources.files().first().map_or(Path::new(""), |root| &root.path), spec.notation, &mut loader);
    match clash(spec, &renamed) {
        Some(cause) => Err(format!("`{}` cannot be renamed to `{new_name}`. {cause}", declared.name)),
        None => Ok(edits),
    }
}

/// The files as they were read, with the edits made.
struct Edited<'s> {
    sources: &'s Sources,
    edits: &'s [Edit],
}

impl Loader for Edited<'_> {
    fn load(&mut self, path: &Path) -> Result<Arc<str>, String> {
        let file = self.sources.files().iter().find(|file| file.path == path).ok_or("It was not read before.")?;
        file.failure.clone().map_or_else(|| Ok(edited(file, self.edits)), Err)
    }

    fn search(&mut self, missing: &Path) -> Vec<PathBuf> {
        let found = self.sources.files().iter().filter(|file| file.path == missing).filter_map(|file| file.stand_in);
        found.map(|file| self.sources.file(file).path.clone()).collect()
    }
}

/// Whether the name is written where it could mean this symbol, but nothing is known of what it does mean.
fn has_unread_mention(spec: &Specification, symbol: &Symbol) -> bool {
    let declarations = spec.index.symbols().map(|(_, own)| own.name_span);
    let known: FxHashSet<_> = declarations.chain(spec.index.references().iter().map(|own| own.span)).collect();
    let mut words = spec.words().into_iter().map(|word| word.span);
    let is_in_scope = |word| symbol.scope.is_none_or(|scope| scope.contains(word));
    spec.has_errors()
        && words.any(|word| {
            [&*symbol.name, spec.sources.text(symbol.name_span)].contains(&spec.sources.text(word))
                && is_in_scope(word)
                && !known.contains(&word)
        })
}

/// `edits` are in the order of the text.
fn edited(file: &File, edits: &[Edit]) -> Arc<str> {
    let (mut text, mut copied) = (String::with_capacity(file.text.len()), 0);
    for edit in edits.iter().filter(|edit| edit.span.file == file.id) {
        text += file.text.get(copied..edit.span.start as usize).unwrap_or_default();
        text += &edit.text;
        copied = edit.span.end as usize;
    }
    (text + file.text.get(copied..).unwrap_or_default()).into()
}

fn clash(before: &Specification, after: &Specification) -> Option<String> {
    let count = |spec: &Specification, title: &str| spec.diagnostics.iter().filter(|own| own.title == title).count();
    let new = after.diagnostics.iter().find(|own| count(after, &own.title) > count(before, &own.title));
    if let Some(new) = new {
        let is_about_names =
            new.title.contains("twice") || new.title.contains("name") || new.title.contains("Reserved");
        return Some(if is_about_names {
            new.message.clone()
        } else {
            "That name already means something where it would stand.".to_owned()
        });
    }
    let meanings =
        |spec: &Specification| spec.index.references().iter().map(|reference| reference.symbol).collect::<Vec<_>>();
    let is_same = before.index.symbols().count() == after.index.symbols().count()
        && meanings(before) == meanings(after)
        && before.index.ties == after.index.ties;
    (!is_same).then(|| "It would hide another of that name, or be hidden by one.".to_owned())
}
