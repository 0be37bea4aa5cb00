//! The user's own fluids, and the named solids.

use approx::assert_relative_eq;
use heatlab_core::units::*;
use heatlab_core::*;

fn row(density: f64) -> FluidProperties {
    let (cp, mu, k) = (joules_per_kg_k(2000.0), pascal_seconds(0.1), watts_per_m_k(0.2));
    FluidProperties::new(kilograms_per_m3(density), cp, mu, k, Expansion::from_si(-1e-4)).unwrap()
}

#[test]
fn constant_properties_give_the_textbook_row_they_came_from() -> Result<()> {
    // Air at 300 K in Table A.4 of Incropera and DeWitt, whose other columns are the expected values.
    let air =
        ConstantFluid::new(kilograms_per_m3(1.1614), pascal_seconds(184.6e-7), watts_per_m_k(0.0263), 0.707)?;
    let p = air.properties(kelvin(400.0), ATMOSPHERE)?;
    let derived =
        [p.specific_heat.value, p.kinematic_viscosity.value, p.diffusivity.value, p.expansion.value];
    assert_relative_eq!(derived[..], [1007.0, 15.89e-6, 22.5e-6, 0.0025][..], max_relative = 1e-3);
    assert!(air.properties(kelvin(0.0), ATMOSPHERE).is_err());

    let liquid = air.with_expansion(Expansion::from_si(2e-4))?;
    let names: Vec<_> = liquid.parameters().into_iter().map(|p| p.name).collect();
    assert_eq!(
        names,
        ["fluid_density", "fluid_viscosity", "fluid_conductivity", "fluid_prandtl", "fluid_expansion"]
    );
    let varied =
        liquid.with_parameters(&[1000.0, 1e-3, 0.6, 7.0, -3e-5])?.properties(kelvin(300.0), ATMOSPHERE)?;
    assert_eq!(
        (varied.kinematic_viscosity.value, varied.prandtl, varied.expansion.value),
        (1e-6, 7.0, -3e-5)
    );
    assert!(air.with_parameters(&[1.0, 0.0, 1.0, 1.0]).is_err() && air.with_parameters(&[1.0; 5]).is_err());
    Ok(())
}

#[test]
fn a_table_interpolates_each_column_and_does_not_extrapolate() -> Result<()> {
    let rows = [(kelvin(400.0), row(500.0)), (kelvin(300.0), row(1000.0)), (kelvin(340.0), row(800.0))];
    let table = FluidTable::new("oil", rows)?;
    for (t, properties) in rows {
        assert_eq!(table.properties(t, ATMOSPHERE)?, properties);
    }
    let between = table.properties(kelvin(370.0), ATMOSPHERE)?;
    // Half way from ν = 1.25e-4 to 2e-4, which is not μ over the interpolated ρ.
    assert_relative_eq!(between.kinematic_viscosity.value, 1.625e-4, max_relative = 1e-12);
    assert_eq!(between.density.value, 650.0);
    for t in [299.0, 401.0, f64::NAN] {
        let message = table.properties(kelvin(t), ATMOSPHERE).unwrap_err().to_string();
        assert!(message.contains("oil is known from 300 K to 400 K"), "{message}");
    }
    Ok(())
}

#[test]
fn a_table_that_cannot_be_interpolated_is_refused() {
    let refusal = |rows: &[(f64, FluidProperties)]| {
        FluidTable::new("oil", rows.iter().map(|&(t, row)| (kelvin(t), row))).unwrap_err().to_string()
    };
    let (good, mut spoilt) = (row(900.0), row(900.0));
    spoilt.prandtl = f64::NAN;
    assert!(refusal(&[(300.0, good)]).contains("at least two"));
    assert!(refusal(&[(300.0, good), (300.0, good)]).contains("two rows at 300 K"));
    assert!(refusal(&[(300.0, good), (310.0, spoilt)]).contains("Prandtl"));
    assert!(refusal(&[(-20.0, good), (310.0, good)]).contains("temperature"));
}

#[test]
fn materials_agree_with_the_diffusivity_printed_beside_them() -> Result<()> {
    // α in mm²/s, a separate column of Table A.1 in Incropera and DeWitt and, for cast iron, in Lienhard.
    let printed = [
        ("aluminum", 97.1),
        ("aluminium 2024", 73.0),
        ("Copper", 117.0),
        ("brass", 33.9),
        ("iron", 23.1),
        ("cast iron", 17.0),
        ("mild steel", 17.7),
        ("steel-1010", 18.8),
        ("stainless steel", 3.95),
        ("stainless_steel_316", 3.48),
    ];
    for (name, diffusivity) in printed {
        let Material { density, specific_heat, conductivity, .. } = Material::named(name)?;
        assert_relative_eq!(
            1e6 * (conductivity / (density * specific_heat)).value,
            diffusivity,
            max_relative = 0.015
        );
    }
    assert!(Material::named("coper").unwrap_err().to_string().contains("copper"));
    Ok(())
}
