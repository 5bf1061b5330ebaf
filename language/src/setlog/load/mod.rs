//! Sorts the sentences of a file into clauses, goals and commands, and follows `consult` and `add_lib`.

mod keywords;
mod strays;

use std::sync::Arc;

use super::builtins::{Builtin, builtin, may_be_redefined};
use super::program::{Clause, Goal, Program};
use super::syntax::{Sentence, Syntax, Tree, parse};
use crate::{Diagnostic, Edit, File, FileId, Loader, Span, Specification};
use keywords::{MACHINE_FACTS, is_clause_or_query, is_type_fact};

/// Commands that steer {log}'s own search or its prompt, and change no meaning.
const IGNORED_COMMANDS: &[&str] = &[
    "int_solver",
    "mode",
    "label",
    "nolabel",
    "trace",
    "notrace",
    "halt",
    "time",
    "notime",
    "nowarning",
    "warning",
    "groundsol",
    "nogroundsol",
    "fix_size",
    "nofix_size",
    "reset_types",
    "show_min",
    "noshow_min",
    "set_default",
    "dynamic",
    "discontiguous",
    "multifile",
    "vcg",
    "encoding",
];

pub(super) fn load(spec: &mut Specification, loader: &mut dyn Loader) -> Program {
    if let Some(warning) = generated_conditions(spec.sources.file(FileId::ROOT)) {
        spec.diagnostics.push(warning);
        return Program::default();
    }
    let mut reader = Reader { spec, loader, program: Program::default(), seen: vec![FileId::ROOT], is_typed: false };
    reader.file(FileId::ROOT);
    let mut program = reader.program;
    keywords::check(&mut program, &mut spec.diagnostics);
    let goals = std::mem::take(&mut program.goals).into_iter();
    program.goals = goals.filter(|goal| !is_ignored(&goal.formula, &program)).collect();
    for fact in &program.type_facts {
        let declared =
            fact.head.as_call().filter(|(name, _)| name.ends_with("p_type")).and_then(|(_, args)| args.first());
        if let Some((name, types)) = declared.and_then(Tree::as_call)
            && let Some(number) = program.predicate(name, types.len()).map(|predicate| predicate.number)
        {
            program.predicates[number].signature = Some(types.to_vec());
        }
    }
    program
}

/// {log}'s generator writes the conditions of `p.EXT` to `p-vc.EXT`, as a Prolog program that checks them.
fn generated_conditions(File { path, text, .. }: &File) -> Option<Diagnostic> {
    let first_line = text.trim_start_matches('\u{feff}').trim_start().lines().next()?;
    let heading = first_line.strip_prefix("% Verification conditions for ");
    let stem = path.file_stem()?.to_str()?.strip_suffix("-vc");
    let named = stem.map(|stem| format!("{stem}.{}", path.extension().unwrap_or_default().to_string_lossy()));
    let signs = [heading.is_some(), named.is_some(), text.contains("check_vcs_")];
    let source = named.or(heading.map(|source| source.trim().to_owned()))?;
    let message = format!("{{log}} generated this file from `{source}`, and it is not read.");
    let start = text.find(first_line)?;
    let warning =
        Diagnostic::warning(Span::new(FileId::ROOT, start..start + first_line.len()), "Generated file", message);
    let hint = format!("Check `{source}`: setspec states its conditions itself.");
    (signs.into_iter().filter(|sign| *sign).count() >= 2).then(|| warning.with_hint(hint))
}

/// A program may use a command's name for a predicate of its own, and `time(Goal)` is not the command `time`.
fn is_ignored(formula: &Tree, program: &Program) -> bool {
    formula.as_call().is_some_and(|(name, args)| {
        let is_predicate = program.named(name).next().is_some() || program.broken_names.contains(name);
        IGNORED_COMMANDS.contains(&name) && !is_predicate && (name != "time" || args.is_empty())
    })
}

struct Reader<'r> {
    spec: &'r mut Specification,
    loader: &'r mut dyn Loader,
    program: Program,
    seen: Vec<FileId>,
    is_typed: bool,
}

/// `variables([..])` is what makes a file a state machine. Elsewhere `initial(s0)` is a fact like any other.
fn declares_state(sentence: &Sentence) -> bool {
    match sentence {
        Sentence::Sound { tree, .. } => {
            matches!(tree.as_call(), Some(("variables", [list])) if list.as_list().is_some())
        }
        Sentence::Broken { heads, .. } => heads.iter().any(|head| &**head == "variables"),
    }
}

/// Whether a file's only sentence asks something.
fn is_bare_goal(file: FileId, tree: &Tree, has_full_stop: bool) -> bool {
    let meaning = tree.as_call().and_then(|(name, args)| builtin(name, args.len()));
    let is_formula = file == FileId::ROOT && matches!(meaning, Some(Builtin::Control | Builtin::Constraint(..)));
    is_formula || !has_full_stop && !is_clause_or_query(tree)
}

impl Reader<'_> {
    fn file(&mut self, file: FileId) {
        let sentences = parse(&self.spec.sources.file(file).text.clone());
        let (is_alone, is_machine) = (sentences.len() == 1, sentences.iter().any(declares_state));
        let mut follows_a_break = false;
        let cut_off = strays::cut_off(&sentences, &self.spec.sources.file(file).text, is_machine);
        for (position, sentence) in sentences.into_iter().enumerate() {
            let (Sentence::Sound { has_full_stop, .. } | Sentence::Broken { has_full_stop, .. }) = sentence;
            let may_continue_the_last = std::mem::replace(&mut follows_a_break, !has_full_stop);
            match sentence {
                Sentence::Sound { tree, .. } if may_continue_the_last && !is_clause_or_query(&tree) => {
                    self.lose(tree.as_call().map(|(name, _)| name.into()));
                }
                Sentence::Sound { tree, .. } if cut_off[position] => {
                    let message = "This formula stands alone, after a full stop.";
                    let error = Diagnostic::error(Span::new(file, tree.place.into_range()), "Stray full stop", message);
                    let hint = "Write `&` for that full stop, or `?-` before this to make it a goal.";
                    self.spec.diagnostics.push(error.with_hint(hint));
                }
                // The first part of what a stray full stop has cut in two.
                Sentence::Sound { tree, .. }
                    if cut_off.get(position + 1) == Some(&true) && strays::may_go_on(&tree) =>
                {
                    self.lose(strays::rule_name(&tree).map(Into::into));
                }
                Sentence::Sound { tree, has_full_stop } if is_alone && is_bare_goal(file, &tree, has_full_stop) => {
                    self.query(Span::new(file, tree.place.into_range()), tree);
                }
                Sentence::Sound { tree, has_full_stop: true } => self.sentence(file, tree, is_machine),
                Sentence::Sound { tree, .. } if is_alone => self.sentence(file, tree, is_machine),
                Sentence::Sound { tree, .. } => self.unfinished(Span::new(file, tree.place.into_range()), &tree),
                Sentence::Broken { mistake, heads, .. } => {
                    let span = Span::new(file, mistake.place.into_range());
                    self.spec.diagnostics.push(Diagnostic::error(span, "Syntax error", mistake.message));
                    self.lose(heads);
                }
            }
        }
    }

    /// The text may go on in what was read as the next sentence, so its meaning is not guessed.
    fn unfinished(&mut self, span: Span, tree: &Tree) {
        let mut last = tree;
        while let Some(child) = last.children().last().filter(|child| child.place.end == tree.place.end) {
            last = child;
        }
        let error = Diagnostic::error(
            Span::new(span.file, last.place.into_range()),
            "Syntax error",
            "A full stop or `&` is missing after this.",
        );
        self.spec.diagnostics.push(error.with_fix("Add a full stop", [Edit::after(span, ".")]));
        let head = tree.operands(":-").first().and_then(Tree::as_call);
        self.lose(head.map(|(name, _)| name.into()));
    }

    fn lose(&mut self, heads: impl IntoIterator<Item = Arc<str>>) {
        for head in heads {
            self.program.has_broken_types |= head.ends_with("_type");
            self.program.lacks_a_file |= matches!(&*head, "consult" | "add_lib");
            self.program.broken_names.insert(head);
        }
    }

    fn sentence(&mut self, file: FileId, tree: Tree, is_machine: bool) {
        let span = Span::new(file, tree.place.into_range());
        let is_wrapped = is_clause_or_query(&tree);
        let mut parts = if is_wrapped { tree.into_args() } else { vec![tree] };
        let body = (parts.len() == 2).then(|| parts.pop()).flatten();
        let Some(head) = parts.pop() else { return };
        if is_wrapped && body.is_none() {
            return self.query(span, head);
        }
        let Some((name, args)) = head.as_call() else {
            let message = "A clause starts with the name of a predicate, and a goal with `?-`.";
            return self.spec.diagnostics.push(Diagnostic::error(span, "Not a clause", message));
        };
        match builtin(name, args.len()) {
            _ if body.is_none() && strays::is_formula(&head) => self.query(span, head),
            Some(_) if body.is_none() && matches!(name, "consult" | "add_lib") => self.query(span, head),
            Some(meaning) if !may_be_redefined(name, &meaning) => {
                let message = format!("`{name}/{}` is built into {{log}}, and cannot be defined again.", args.len());
                let span = Span::new(file, head.name_place().into_range());
                self.program.broken_names.insert(name.into());
                self.spec
                    .diagnostics
                    .push(Diagnostic::error(span, "Built-in name", message).with_hint("Choose another name."));
            }
            _ if body.is_none() && is_type_fact(&head) => self.type_fact(span, head),
            _ if body.is_none() && is_machine && args.len() == 1 && MACHINE_FACTS.contains(&name) => {
                let Program { machine_facts, loaded_machine_facts, .. } = &mut self.program;
                let facts = if file == FileId::ROOT { machine_facts } else { loaded_machine_facts };
                if facts.first().is_none_or(|first| first.span.file == file) {
                    facts.push(Clause { head, body, span });
                }
            }
            _ => self.program.add_clause(Clause { head, body, span }),
        }
    }

    fn query(&mut self, span: Span, formula: Tree) {
        match formula.as_call().unwrap_or_default() {
            ("consult" | "add_lib", [path, ..]) => self.include(Span::new(span.file, path.place.into_range()), path),
            ("consult_lib", []) => self.standard_library(span),
            (name @ ("type_check" | "notype_check"), []) => {
                self.is_typed = name == "type_check";
                self.program.checks_types |= self.is_typed;
            }
            _ if is_type_fact(&formula) => self.type_fact(span, formula),
            ("prolog_call", [_]) if self.spec.sources.text(span).starts_with(':') => {}
            _ if span.file == FileId::ROOT => self.program.goals.push(Goal { formula, span, is_typed: self.is_typed }),
            _ => {}
        }
    }

    fn type_fact(&mut self, span: Span, head: Tree) {
        if let Some((_, [name, definition])) = head.as_call() {
            let spelling = |file, tree: &Tree| -> String {
                self.spec.sources.text(Span::new(file, tree.place.into_range())).split_whitespace().collect()
            };
            let differs = |fact: &Clause| {
                matches!(fact.head.as_call(), Some((_, [own, earlier])) if own.as_atom() == name.as_atom()
                    && spelling(fact.span.file, earlier) != spelling(span.file, definition))
            };
            let name = name.as_atom().unwrap_or_default();
            if self.program.types.insert(name.into(), definition.clone()).is_some()
                && self.program.type_facts.iter().any(differs)
            {
                let message = format!("`{name}` is another type already, and every goal sees every type.");
                self.spec.diagnostics.push(Diagnostic::error(span, "Type defined twice", message));
                self.program.types.remove(name);
                self.program.has_broken_types = true;
            }
        }
        self.program.type_facts.push(Clause { head, body: None, span });
    }

    fn include(&mut self, span: Span, path: &Tree) {
        let written = match &path.syntax {
            Syntax::Text(text) => Some(&**text),
            _ => path.as_atom(),
        };
        let Some(written) = written else {
            self.program.lacks_a_file = true;
            let message = "This must be a file's name in quotes, such as `'sets.slog'`.";
            return self.spec.diagnostics.push(Diagnostic::error(span, "Not a file name", message));
        };
        // Prolog tries its ending on a name that has none.
        let has_ending = std::path::Path::new(written).extension().is_some();
        let endings: &[&str] = if has_ending { &[""] } else { &[".pl", ".slog", ""] };
        let mut attempts = endings
            .iter()
            .map(|ending| self.spec.sources.load_beside(span.file, &format!("{written}{ending}"), self.loader));
        let first = attempts.next().unwrap_or_else(|| Err(String::new()));
        match first.or_else(|cause| attempts.find_map(Result::ok).ok_or(cause)) {
            Ok(file) => self.read_once(file),
            Err(cause) => {
                self.program.lacks_a_file = true;
                let error =
                    Diagnostic::error(span, "Cannot read this file", format!("`{written}` cannot be read. {cause}"));
                self.spec
                    .diagnostics
                    .push(error.with_hint("A library of {log} must be copied beside the file that loads it."));
            }
        }
    }

    fn standard_library(&mut self, span: Span) {
        match self.spec.sources.load_beside(span.file, "setloglib.slog", self.loader) {
            Ok(file) => self.read_once(file),
            Err(_) => {
                let message = "`setloglib.slog` is not beside this file, so its predicates are not defined.";
                self.spec.diagnostics.push(Diagnostic::warning(span, "No standard library", message));
            }
        }
    }

    fn read_once(&mut self, file: FileId) {
        if !self.seen.contains(&file) {
            self.seen.push(file);
            self.file(file);
        }
    }
}
