//! Runs your functions on your own readings.

use assignments::given::{ROOM, readings, rod, rows};
use assignments::{air, conduction, cooling, cylinder, emissivity, extend};
use heatlab::prelude::*;

const USAGE: &str =
    "run one of: cargo run 1 | 2 ROWS.csv | 3 LOG.csv | 4 BLACK.csv POLISHED.csv | 5 LOG.csv | 6 BALL.csv";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let read = |path: &String| {
        std::fs::read_to_string(path).map_err(|error| Error::InvalidReadings(format!("{path}: {error}")))
    };
    let logs = arguments.iter().skip(1).map(read).collect::<Result<Vec<_>>>()?;
    match (arguments.first().map(String::as_str), &logs[..]) {
        (Some("1"), []) => plates(),
        (Some("2"), [log]) => heated_cylinder(log),
        (Some("3"), [log]) => cooling_curve(readings(log)?),
        (Some("4"), [black, polished]) => two_finishes(readings(black)?, readings(polished)?),
        (Some("5"), [log]) => own_method(readings(log)?),
        (Some("6"), [log]) => thick_ball(readings(log)?),
        _ => Err(Error::NotApplicable(USAGE.into())),
    }
}

fn plates() -> Result<()> {
    for height in [0.1, 0.2, 0.5, 1.0, 2.0, 5.0].map(meters) {
        let rayleigh = air::rayleigh(height, celsius(80.0), ROOM)?;
        let h = air::h_vertical_plate(height, celsius(80.0), ROOM)?;
        println!("height {:>5}: Ra {rayleigh:.2e}, h {:.2}", height.display(), h.display());
    }
    Ok(())
}

fn heated_cylinder(log: &str) -> Result<()> {
    for [voltage, current, surface] in rows(log)? {
        let surface = celsius(surface);
        let measured = cylinder::h_measured(volts(voltage), amperes(current), surface, ROOM)?;
        let (morgan, radiation) = (cylinder::h_morgan(surface, ROOM)?, cylinder::h_radiation(surface, ROOM));
        println!("{voltage} V, {:.1} °C: measured {measured}", in_celsius(surface));
        println!("  Morgan {:.2}, radiation {:.2}", morgan.display(), radiation.display());
        print_budget(&measured);
    }
    println!("radiation leads above {:.1} °C", in_celsius(cylinder::crossover(ROOM)?));
    Ok(())
}

fn cooling_curve(readings: Readings) -> Result<()> {
    println!("time constant {}", cooling::time_constant(&readings).display());
    println!("h by hand {:.2}", cooling::h_by_hand(&readings)?.display());
    let fitted = cooling::h_by_fit(readings)?;
    println!("h by fit {fitted}");
    print_budget(&fitted);
    Ok(())
}

fn two_finishes(black: Readings, polished: Readings) -> Result<()> {
    for held in [0.1, 0.3, 0.5, 0.7, 0.9] {
        let estimate = emissivity::fit_h_alone(black.clone(), held)?;
        println!("emissivity {held}: h {}, residual {:.3} K", estimate.get(H)?, estimate.rms_residual());
    }
    let one = emissivity::fit_one_curve(black.clone())?;
    println!("one curve: h {}, emissivity {}", one.get(H)?, one.get(EMISSIVITY)?);
    let (h, emissivity) = emissivity::fit_two_finishes(black, polished)?;
    println!("two curves: h {h}, emissivity {emissivity}");
    print_budget(&h);
    Ok(())
}

fn own_method(readings: Readings) -> Result<()> {
    let cooling = Cooling::new(rod(0.9)?, ROOM, readings)?;
    println!("golden section: h {}", extend::GoldenSection.fit(&cooling, H)?.get(H)?);
    println!("least squares:  h {}", LeastSquares::default().fit(&cooling, H)?.get(H)?);
    let cone = extend::Cone::new(millimeters(60.0), millimeters(40.0))?;
    println!("the cone at 80 °C: {}", Survey::new(&cone, Air, &Conditions::new(celsius(80.0), ROOM)?)?);
    Ok(())
}

fn thick_ball(readings: Readings) -> Result<()> {
    for biot in [0.001, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0] {
        println!("Bi on V/A {biot:>5}: a lump gives {:.3} of h", conduction::lumped_share(3.0 * biot));
    }
    println!("h is 1 % low at Bi {:.4}", conduction::biot_limit(0.01));
    let lump = conduction::fit_as_a_lump(readings.clone())?;
    println!("as a lump:       h {}, residual {:.3} K", lump.get(H)?, lump.rms_residual());
    let solid = conduction::fit_with_conduction(readings)?;
    println!("with conduction: h {}, residual {:.3} K", solid.get(H)?, solid.rms_residual());
    Ok(())
}

fn print_budget(h: &Uncertain<HeatTransferCoefficient>) {
    for (name, part) in h.budget() {
        println!("    ± {:.3} from {name}", part.display());
    }
}
