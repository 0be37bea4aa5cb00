//! Sizing a heat sink: a base 100 mm square, with aluminium fins 30 mm long and 1 mm thick, 50 K above still air.

use heatlab::prelude::*;

/// Bar-Cohen and Rohsenow's best spacing, 2.714 L/Ra^(1/4), is 6.4 mm here, which is 14 fins. Their Nu there, 1.307,
/// gives an h of 5.7 W/(m² K) on 0.096 m², or 27.3 W if the fins were isothermal.
#[test]
fn the_best_number_of_fins_is_bar_cohen_and_rohsenows() -> Result<()> {
    let fin =
        Fin::rectangular(millimeters(30.0), millimeters(100.0), millimeters(1.0), watts_per_m_k(200.0))?;
    let room = Ambient::new(celsius(25.0))?;
    let mut shed = Vec::new();
    for count in 1..100 {
        let sink = FinArray::new(fin, count, square_meters(0.01))?;
        let surface = sink.surface()?.with_convection(RecommendedLaw::new(Air));
        shed.push((count, sink.heat_rate_under(&surface, &room, celsius(75.0))?.value));
    }
    let (count, most) = *shed.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!(count == 14 && (most / 27.3 - 1.0).abs() < 0.02, "{count} fins shed {most} W");
    assert!(shed[98].1 < 0.01, "99 fins choke the flow, and shed {} W", shed[98].1);
    Ok(())
}
