//! The parts of a document, before they are set in any medium. All text in them is plain.

use crate::{Diagram, Plot, Table, html, terminal};

/// One part of a [`Document`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Block {
    /// The title of the document or of a section.
    Title(String),
    /// A heading under a title.
    Heading(String),
    /// The figures that were asked for, made to stand out.
    Headline(Table),
    /// A table.
    Table(Table),
    /// Running text.
    Paragraph(String),
    /// An equation, with `^` before each exponent.
    Equation(String),
    /// A remark in small print.
    Note(String),
    /// Something to beware of: a short label, and the message.
    Warning(String, String),
    /// Lines that keep their breaks and spaces, so that they can be copied.
    Preformatted(String),
    /// An error's message, which keeps its line breaks.
    Error(String),
    /// A plot. A terminal leaves it out.
    Plot(Plot),
    /// A diagram. A terminal leaves it out.
    Diagram(Diagram),
    /// A few words and then links, on one line. A terminal leaves it out.
    Links(String, Vec<Link>),
    /// A numbered list of links, each with a line about it. A terminal leaves it out.
    Contents(Vec<(Link, String)>),
    /// An id that `#id` links to, and blocks that number their own figures and start a new printed page.
    Section(String, Vec<Block>),
    /// A heading, and blocks that a page keeps folded until the reader opens them.
    Appendix(String, Vec<Block>),
}

impl Block {
    /// A [`Block::Title`].
    pub fn title(text: impl Into<String>) -> Self {
        Self::Title(text.into())
    }

    /// A [`Block::Heading`].
    pub fn heading(text: impl Into<String>) -> Self {
        Self::Heading(text.into())
    }

    /// A [`Block::Paragraph`].
    pub fn paragraph(text: impl Into<String>) -> Self {
        Self::Paragraph(text.into())
    }

    /// A [`Block::Note`].
    pub fn note(text: impl Into<String>) -> Self {
        Self::Note(text.into())
    }
}

/// A link to a file near the page, or to a section.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Link {
    pub(crate) target: String,
    pub(crate) text: String,
}

impl Link {
    /// `target` is a relative path, `#id`, or both. It is never taken for the address of another site or a script.
    pub fn new(target: impl Into<String>, text: impl Into<String>) -> Self {
        Self { target: target.into(), text: text.into() }
    }
}

/// Blocks in order, with a name for the browser's tab.
#[derive(Debug, Clone, Default)]
pub struct Document {
    pub(crate) name: String,
    pub(crate) blocks: Vec<Block>,
}

/// A page whose figures link to their own SVG files, and those files.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Page {
    /// The page, with the figures inside it too.
    pub html: String,
    /// Each figure's file name and SVG. The names are distinct, and safe on any file system.
    pub figures: Vec<(String, String)>,
}

impl Document {
    /// An empty document. The name is shown only by a browser's tab: add a [`Block::Title`] for the reader.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), blocks: Vec::new() }
    }

    /// Adds a block at the end.
    pub fn push(&mut self, block: Block) {
        self.blocks.push(block);
    }

    /// The blocks, in order.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The document for a terminal, with colour if `styled`.
    pub fn to_text(&self, styled: bool) -> String {
        terminal::render(&self.blocks, styled)
    }

    /// The document as one page with its figures inside. It runs no script and makes no request.
    pub fn to_html(&self) -> String {
        html::render(self, html::FigureFiles::None).html
    }

    /// The same page for a folder, in which each figure is also a file.
    pub fn to_page(&self) -> Page {
        html::render(self, html::FigureFiles::Linked)
    }
}

impl Extend<Block> for Document {
    fn extend<I: IntoIterator<Item = Block>>(&mut self, blocks: I) {
        self.blocks.extend(blocks);
    }
}

impl FromIterator<Block> for Document {
    /// Takes the first title for the document's name.
    fn from_iter<I: IntoIterator<Item = Block>>(blocks: I) -> Self {
        let blocks: Vec<Block> = blocks.into_iter().collect();
        let name = blocks.iter().find_map(|block| match block {
            Block::Title(title) => Some(title.clone()),
            _ => None,
        });
        Self { name: name.unwrap_or_default(), blocks }
    }
}
