//! Documents as a reader gets them.

use heatlab_report::{Block, BoxStyle, Csv, Diagram, Document, Link, Mark, Marker, Plot, Table, Value};

const AWKWARD: &str = "<i>a</i> & \"b\" \u{1b}[31m\u{202e}";

fn plot_of(mark: Mark) -> Plot {
    let mut plot = Plot::new("plot", "A plot", "x", "y");
    plot.add("series", 1, mark);
    plot
}

fn with_text_everywhere(text: &str) -> Document {
    let owned = || text.to_owned();
    let mut plot = Plot::new(text, text, text, text);
    plot.add(text, 0, Mark::Points(vec![[1.0, 2.0]]));
    plot.say(text);
    let mut diagram = Diagram::new(text, text);
    let node = diagram.add_box(text, BoxStyle::Plain);
    diagram.add_arrow(node, node, text);
    let blocks = vec![
        Block::title(text),
        Block::heading(text),
        Block::paragraph(text),
        Block::note(text),
        Block::Equation(format!("{text}^({text})")),
        Block::Warning(owned(), owned()),
        Block::Preformatted(owned()),
        Block::Error(owned()),
        Block::Headline(Table::new([text], [[text]])),
        Block::Table(Table::of_rows([[Link::new(text, text)]])),
        Block::Links(owned(), vec![Link::new(text, text)]),
        Block::Contents(vec![(Link::new(text, text), owned())]),
        Block::Appendix(owned(), vec![Block::Plot(plot), Block::Diagram(diagram)]),
    ];
    let mut document = Document::new(text);
    document.push(Block::Section(owned(), blocks));
    document
}

#[test]
fn text_stays_text_in_a_page_and_in_a_terminal() {
    let document = with_text_everywhere(AWKWARD);
    let page = document.to_page();
    assert!(page.html.contains("&lt;i&gt;a&lt;/i&gt; &amp; &quot;b&quot;"));
    assert!(["<i>", "\"b\"", "\u{1b}", "\u{202e}"].iter().all(|raw| !page.html.contains(raw)));
    assert!(!document.to_text(false).contains(['\u{1b}', '\u{202e}']));
    let names: Vec<&str> = page.figures.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!(names, ["i-a-i-b-31m.svg", "i-a-i-b-31m-2.svg"]);
    assert!(page.figures.iter().all(|(_, svg)| page.html.contains(svg)));
    assert!(!document.to_html().contains(".svg\""));
}

#[test]
fn a_link_stays_beside_the_page() {
    let links = ["mailto:x", "//a/b", "run 1/report.html#top"].map(|target| Link::new(target, "link"));
    let html = Document::from_iter([Block::Links(String::new(), links.to_vec())]).to_html();
    for address in ["mailto%3Ax", "a/b", "run%201/report.html#top"] {
        assert!(html.contains(&format!("href=\"{address}\"")), "{address}");
    }
}

#[test]
fn a_spreadsheet_gets_no_formula_and_no_nan() {
    let mut csv = Csv::new(Vec::new(), ["=name", "x", "y"]).unwrap();
    csv.row([Value::from("@a,\"b\""), Value::from(-1.5), Value::from(f64::NAN)]).unwrap();
    let text = String::from_utf8(csv.finish().unwrap()).unwrap();
    assert_eq!(text, "\u{feff}'=name,x,y\n\"'@a,\"\"b\"\"\",-1.5,\n");
}

#[test]
fn columns_line_up_with_wide_characters_and_pasted_lines_are_kept() {
    let table = Table::new(["name", "h"], [["温度計", "5"], ["rod", "12"]]);
    let document = Document::from_iter([Block::Table(table), Block::Preformatted("[a]\nb  = 1".to_owned())]);
    assert_eq!(document.to_text(false), "  name    h\n  温度計  5\n  rod     12\n\n    [a]\n    b  = 1\n");
}

#[test]
fn a_wide_table_is_split_and_repeats_its_first_column() {
    let row: Vec<String> = (0..15).map(|i| format!("column {i:03}")).collect();
    let text =
        Document::from_iter(Table::of_rows([row]).split().into_iter().map(Block::Table)).to_text(false);
    assert_eq!(text.matches("column 000").count(), 2);
    assert_eq!(text.matches("column").count(), 16);
    assert!(text.lines().all(|line| line.len() <= 100));
}

/// The axes run from 88 to 652 and from 312 up to 12, and reach 4 % of the span beyond the values.
#[test]
fn points_are_drawn_where_they_belong_and_a_gap_breaks_a_line() {
    let svg = plot_of(Mark::Solid(vec![[0.0, 0.0], [5.0, 5.0], [6.0, f64::NAN], [10.0, 10.0]])).to_svg();
    assert!(svg.contains("d=\"M108.9 300.9 370.0 162.0M631.1 23.1\""), "{svg}");
    let svg = plot_of(Mark::Solid(vec![[1.0, 0.0], [10.0, 5.0], [100.0, 10.0]])).with_log_x().to_svg();
    assert!(svg.contains("d=\"M108.9 300.9 370.0 162.0 631.1 23.1\""), "{svg}");
}

#[test]
fn no_value_puts_nan_in_a_picture() {
    let values = [f64::NAN, f64::INFINITY, f64::MIN, f64::MAX, 0.0, -1.0, 1e-320, 3.0];
    for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
        let points = vec![[a, b], [b, a], [1.0, 1.0]];
        let marks = [
            Mark::Markers(vec![Marker::new([1.0, a], [b, a])]),
            Mark::Points(points.repeat(400)),
            Mark::Steps(points.repeat(400)),
            Mark::Band(vec![[a, b, a], [1.0, a, b]]),
            Mark::Areas(vec![points], a),
            Mark::Vertical(a),
        ];
        for plot in marks.map(plot_of) {
            for svg in [plot.to_svg(), plot.with_log_x().with_log_y().to_svg()] {
                assert!(!svg.contains("NaN") && !svg.contains("inf"), "{a}, {b}: {svg}");
            }
        }
    }
}

#[test]
fn a_hundred_long_curves_make_a_small_picture_with_one_entry_in_the_legend() {
    let mut plot = Plot::new("class", "All runs", "x", "y");
    for run in 0..100 {
        let curve = (0..2000).map(|i| [f64::from(i), (-f64::from(i) / f64::from(500 + run)).exp()]);
        plot.add("each run", 1, Mark::Faint(curve.collect()));
    }
    let svg = plot.to_svg();
    assert!(svg.len() < 120_000, "{}", svg.len());
    assert_eq!(svg.matches("each run").count(), 1);
}
