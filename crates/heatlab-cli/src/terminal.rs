//! Standard output, standard error and progress.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Whether standard output takes colour. This honours NO_COLOR and its kin.
pub(crate) fn is_styled() -> bool {
    anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never
}

/// Writes to standard output. A reader that has gone, as `head` does, is no failure.
pub(crate) fn print(text: &str) -> std::io::Result<()> {
    let mut out: Box<dyn Write> =
        if is_styled() { Box::new(anstream::stdout().lock()) } else { Box::new(std::io::stdout().lock()) };
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Writes a line to standard error. Text quoted from a file must not control the terminal.
pub(crate) fn say(message: impl std::fmt::Display) {
    let text: String =
        message.to_string().chars().map(|c| if c.is_control() && c != '\n' { ' ' } else { c }).collect();
    _ = writeln!(std::io::stderr(), "{text}");
}

/// Work that ends sooner than this shows no progress.
const QUICK: Duration = Duration::from_millis(400);
/// The steps of a bar that shows a share.
const STEPS: u64 = 1000;

/// Does the work, which calls its argument as each of `count` things ends. `noun` is what they are called.
pub(crate) fn with_count<T>(count: usize, noun: &str, work: impl FnOnce(&(dyn Fn() + Sync)) -> T) -> T {
    let template = format!("{{bar:30}} {{percent}} %, {{pos}} of {{len}} {noun}, {{elapsed}}");
    with_bar(count as u64, &template, |bar| work(&|| bar.inc(1)))
}

/// Does one piece of the library's work, and shows the share of it that is done.
pub(crate) fn with_share<T>(work: impl FnOnce() -> T) -> T {
    with_bar(STEPS, "{bar:30} {percent} %, {elapsed}", |bar| {
        let bar = bar.clone();
        let show = move |share: f64| bar.set_position(bar.position().max((share * STEPS as f64) as u64));
        heatlab_lab::with_progress(show, work)
    })
}

/// The bar shows on a terminal only, and only once the work has proved long.
fn with_bar<T>(length: u64, template: &str, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let bar = ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden());
    if !std::io::stderr().is_terminal() {
        return work(&bar);
    }
    bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (running, ended) = channel::<()>();
    let result = std::thread::scope(|scope| {
        let bar = &bar;
        scope.spawn(move || {
            if ended.recv_timeout(QUICK) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(100));
            }
        });
        let _running = running;
        work(bar)
    });
    bar.finish_and_clear();
    result
}
