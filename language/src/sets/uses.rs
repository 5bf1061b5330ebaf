//! Follows `use` from file to file.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::syntax::parse;
use super::syntax::tree::{Content, Item};
use crate::diagnostic::abridged;
use crate::{Diagnostic, FileId, Loader, Span, Specification};

/// One parsed file.
pub(super) struct Module {
    pub file: FileId,
    pub text: Arc<str>,
    pub items: Vec<Item>,
    /// The path in each `use`, with the position of its module; `None` where it could not be followed.
    pub uses: Vec<(Span, Option<usize>)>,
}

/// Each module comes after those that it uses, so the root is last.
pub(super) fn load(spec: &mut Specification, loader: &mut dyn Loader) -> Vec<Module> {
    let mut walk = Walk { spec, loader, done: Vec::new(), open: Vec::new() };
    walk.visit(FileId::ROOT);
    walk.done
}

struct Walk<'a> {
    spec: &'a mut Specification,
    loader: &'a mut dyn Loader,
    done: Vec<Module>,
    open: Vec<FileId>,
}

impl Walk<'_> {
    fn visit(&mut self, file: FileId) -> usize {
        let text = self.spec.sources.file(file).text.clone();
        let tree = parse(file, &text);
        self.spec.diagnostics.extend(tree.diagnostics);
        self.open.push(file);
        let uses = tree.items.iter().filter_map(|item| match item.content {
            Content::Use(Some(path)) => Some((path, self.follow(path))),
            Content::Use(None) => Some((item.span, None)),
            _ => None,
        });
        let uses = uses.collect();
        self.open.pop();
        self.done.push(Module { file, text, items: tree.items, uses });
        self.done.len() - 1
    }

    fn follow(&mut self, quoted: Span) -> Option<usize> {
        let path = self.spec.sources.text(quoted).trim_matches(['"', '“', '”']).to_owned();
        let shown = abridged(&path);
        let loaded = match path.to_ascii_lowercase().ends_with(".sets") {
            true => self.spec.sources.load_beside(quoted.file, &path, self.loader),
            false => Err("Only a `.sets` file can be used.".to_owned()),
        };
        let error = match loaded {
            Ok(file) if self.open.contains(&file) => {
                Diagnostic::error(quoted, "Cycle of uses", format!("`{shown}` is this file, or uses it."))
                    .with_hint("Move what the files share into one that uses neither.")
            }
            Ok(file) => {
                return Some(self.done.iter().position(|own| own.file == file).unwrap_or_else(|| self.visit(file)));
            }
            Err(cause) => {
                Diagnostic::error(quoted, "Cannot use this file", format!("`{shown}` cannot be read.")).with_hint(cause)
            }
        };
        self.spec.diagnostics.push(error);
        None
    }
}

/// Marks each `use` of a file with errors, so that a file is never green while what it rests on is not.
pub(super) fn report_errors_behind_uses(modules: &[Module], diagnostics: &mut Vec<Diagnostic>) {
    let mut faulty: FxHashSet<_> = diagnostics.iter().filter(|own| own.is_error()).map(|own| own.span.file).collect();
    for (path, used) in modules.iter().flat_map(|module| &module.uses) {
        if let Some(used) = used.map(|used| modules[used].file).filter(|used| faulty.contains(used))
            && let Some(first) = diagnostics.iter().find(|own| own.is_error() && own.span.file == used)
        {
            let error = Diagnostic::error(*path, "Errors in a used file", "The file that is used here has errors.");
            diagnostics.push(error.with_related(first.span, first.title.clone()));
            faulty.insert(path.file);
        }
    }
}
