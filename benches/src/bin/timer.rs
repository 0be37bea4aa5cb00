//! heatlab's side of the comparison with Python: `timer WORK FILE COLUMNS` prints seconds per call, then its answers.
//!
//! FILE holds COLUMNS equal runs of little-endian doubles.

use heatlab_benches::WORKS;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, file, count] = &arguments[..] else {
        return Err("usage: timer WORK FILE COLUMNS".into());
    };
    let Some((_, work)) = WORKS.iter().copied().flatten().find(|(known, _)| known == name) else {
        return Err(format!("there is no work called {name}").into());
    };
    let numbers: Vec<f64> =
        std::fs::read(file)?.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect();
    let rows =
        numbers.len().checked_div(count.parse()?).filter(|&rows| rows > 0).ok_or("there are no rows")?;
    let timing = work(&numbers.chunks(rows).collect::<Vec<_>>())?;
    let answers: Vec<String> = timing.answers.iter().map(f64::to_string).collect();
    println!("{:e} {}", timing.seconds, answers.join(" "));
    Ok(())
}
