//! A hover for a client that draws no tables, or no Markdown at all.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::markdown::block;

/// Each table becomes a block of aligned text.
pub fn without_tables(markdown: &str) -> String {
    let (mut text, mut copied) = (String::new(), 0);
    for (event, range) in Parser::new_ext(markdown, Options::ENABLE_TABLES).into_offset_iter() {
        if let Event::Start(Tag::Table(_)) = event {
            text += &markdown[copied..range.start];
            text += &block("text", &plain_text(&markdown[range.clone()]));
            copied = range.start + markdown[range].trim_end().len();
        }
    }
    text + &markdown[copied..]
}

pub fn plain_text(markdown: &str) -> String {
    let (mut text, mut rows, mut number) = (String::new(), Vec::<Vec<String>>::new(), None);
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Text(part) | Event::Code(part) => {
                rows.last_mut().and_then(|row| row.last_mut()).unwrap_or(&mut text).push_str(&part);
            }
            Event::Start(Tag::TableHead | Tag::TableRow) => rows.push(Vec::new()),
            Event::Start(Tag::TableCell) => rows.last_mut().into_iter().for_each(|row| row.push(String::new())),
            Event::End(TagEnd::Table) => text += &aligned(&std::mem::take(&mut rows)),
            Event::Start(Tag::List(first)) => number = first,
            Event::Start(Tag::Item) => {
                text += &number.map_or_else(|| "- ".to_owned(), |number| format!("{number}. "));
                number = number.map(|number| number + 1);
            }
            Event::End(TagEnd::Paragraph) => text += "\n\n",
            Event::SoftBreak | Event::HardBreak | Event::End(TagEnd::Item | TagEnd::List(_) | TagEnd::CodeBlock) => {
                text.push('\n');
            }
            _ => {}
        }
    }
    text.trim_end().to_owned()
}

fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}  ", width(column)));
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect::<String>() + "\n"
}
