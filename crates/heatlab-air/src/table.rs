//! Air from the textbook table.

use std::ops::RangeInclusive;

use heatlab_core::units::*;
use heatlab_core::{Error, Fluid, FluidProperties, Result};

use crate::{check_pressure, condenses, dew_point};

/// Dry air from 100 to 3000 K, from Table A.4 of Incropera and DeWitt's *Fundamentals of Heat and Mass
/// Transfer*. This is the air of a hand calculation.
///
/// Each column is interpolated linearly by itself, so the values are exact at the table's rows. The table stands
/// for one atmosphere. At other pressures, from 1 kPa to 1 MPa, the air is an ideal gas: ρ goes as p, and ν and α
/// as 1/p. β is 1/T. Below the dew point, which is 108 K at 1 MPa, it is refused.
///
/// ```
/// use heatlab_air::Air;
/// use heatlab_core::{Fluid, units::*};
///
/// assert_eq!(Air.properties(kelvin(300.0), ATMOSPHERE)?.conductivity.value, 0.0263);
/// assert!(Air.properties(kelvin(50.0), ATMOSPHERE).is_err());
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Air;

/// T, then ρ, cp, μ, ν, k, α and Pr, in SI.
const ROWS: [(f64, [f64; 7]); 35] = [
    (100.0, [3.5562, 1032.0, 71.1e-7, 2.00e-6, 9.34e-3, 2.54e-6, 0.786]),
    (150.0, [2.3364, 1012.0, 103.4e-7, 4.426e-6, 13.8e-3, 5.84e-6, 0.758]),
    (200.0, [1.7458, 1007.0, 132.5e-7, 7.590e-6, 18.1e-3, 10.3e-6, 0.737]),
    (250.0, [1.3947, 1006.0, 159.6e-7, 11.44e-6, 22.3e-3, 15.9e-6, 0.720]),
    (300.0, [1.1614, 1007.0, 184.6e-7, 15.89e-6, 26.3e-3, 22.5e-6, 0.707]),
    (350.0, [0.9950, 1009.0, 208.2e-7, 20.92e-6, 30.0e-3, 29.9e-6, 0.700]),
    (400.0, [0.8711, 1014.0, 230.1e-7, 26.41e-6, 33.8e-3, 38.3e-6, 0.690]),
    (450.0, [0.7740, 1021.0, 250.7e-7, 32.39e-6, 37.3e-3, 47.2e-6, 0.686]),
    (500.0, [0.6964, 1030.0, 270.1e-7, 38.79e-6, 40.7e-3, 56.7e-6, 0.684]),
    (550.0, [0.6329, 1040.0, 288.4e-7, 45.57e-6, 43.9e-3, 66.7e-6, 0.683]),
    (600.0, [0.5804, 1051.0, 305.8e-7, 52.69e-6, 46.9e-3, 76.9e-6, 0.685]),
    (650.0, [0.5356, 1063.0, 322.5e-7, 60.21e-6, 49.7e-3, 87.3e-6, 0.690]),
    (700.0, [0.4975, 1075.0, 338.8e-7, 68.10e-6, 52.4e-3, 98.0e-6, 0.695]),
    (750.0, [0.4643, 1087.0, 354.6e-7, 76.37e-6, 54.9e-3, 109.0e-6, 0.702]),
    (800.0, [0.4354, 1099.0, 369.8e-7, 84.93e-6, 57.3e-3, 120.0e-6, 0.709]),
    (850.0, [0.4097, 1110.0, 384.3e-7, 93.80e-6, 59.6e-3, 131.0e-6, 0.716]),
    (900.0, [0.3868, 1121.0, 398.1e-7, 102.9e-6, 62.0e-3, 143.0e-6, 0.720]),
    (950.0, [0.3666, 1131.0, 411.3e-7, 112.2e-6, 64.3e-3, 155.0e-6, 0.723]),
    (1000.0, [0.3482, 1141.0, 424.4e-7, 121.9e-6, 66.7e-3, 168.0e-6, 0.726]),
    (1100.0, [0.3166, 1159.0, 449.0e-7, 141.8e-6, 71.5e-3, 195.0e-6, 0.728]),
    (1200.0, [0.2902, 1175.0, 473.0e-7, 162.9e-6, 76.3e-3, 224.0e-6, 0.728]),
    (1300.0, [0.2679, 1189.0, 496.0e-7, 185.1e-6, 82.0e-3, 257.0e-6, 0.719]),
    (1400.0, [0.2488, 1207.0, 530.0e-7, 213.0e-6, 91.0e-3, 303.0e-6, 0.703]),
    (1500.0, [0.2322, 1230.0, 557.0e-7, 240.0e-6, 100.0e-3, 350.0e-6, 0.685]),
    (1600.0, [0.2177, 1248.0, 584.0e-7, 268.0e-6, 106.0e-3, 390.0e-6, 0.688]),
    (1700.0, [0.2049, 1267.0, 611.0e-7, 298.0e-6, 113.0e-3, 435.0e-6, 0.685]),
    (1800.0, [0.1935, 1286.0, 637.0e-7, 329.0e-6, 120.0e-3, 482.0e-6, 0.683]),
    (1900.0, [0.1833, 1307.0, 663.0e-7, 362.0e-6, 128.0e-3, 534.0e-6, 0.677]),
    (2000.0, [0.1741, 1337.0, 689.0e-7, 396.0e-6, 137.0e-3, 589.0e-6, 0.672]),
    (2100.0, [0.1658, 1372.0, 715.0e-7, 431.0e-6, 147.0e-3, 646.0e-6, 0.667]),
    (2200.0, [0.1582, 1417.0, 740.0e-7, 468.0e-6, 160.0e-3, 714.0e-6, 0.655]),
    (2300.0, [0.1513, 1478.0, 766.0e-7, 506.0e-6, 175.0e-3, 783.0e-6, 0.647]),
    (2400.0, [0.1448, 1558.0, 792.0e-7, 547.0e-6, 196.0e-3, 869.0e-6, 0.630]),
    (2500.0, [0.1389, 1665.0, 818.0e-7, 589.0e-6, 222.0e-3, 960.0e-6, 0.613]),
    (3000.0, [0.1135, 2726.0, 955.0e-7, 841.0e-6, 486.0e-3, 1570.0e-6, 0.536]),
];

const LOWEST: f64 = ROWS[0].0;
const HIGHEST: f64 = ROWS[ROWS.len() - 1].0;

/// Every row stands at a multiple of this many kelvin, so a division finds the row without a search.
const STEP: f64 = 50.0;
const STEPS: usize = ((HIGHEST - LOWEST) / STEP) as usize + 1;

/// The straight lines from one row to the next.
#[derive(Clone, Copy)]
struct Segment {
    start: f64,
    values: [f64; 7],
    slopes: [f64; 7],
}

/// The segment that each step lies in. The last is the top row alone.
static SEGMENTS: [Segment; STEPS] = {
    let top = Segment { start: HIGHEST, values: ROWS[ROWS.len() - 1].1, slopes: [0.0; 7] };
    let mut segments = [top; STEPS];
    let (mut step, mut row) = (0, 0);
    while step < STEPS - 1 {
        if LOWEST + STEP * step as f64 >= ROWS[row + 1].0 {
            row += 1;
        }
        let ((start, values), (end, next)) = (ROWS[row], ROWS[row + 1]);
        let (mut slopes, mut column) = ([0.0; 7], 0);
        while column < 7 {
            slopes[column] = (next[column] - values[column]) / (end - start);
            column += 1;
        }
        segments[step] = Segment { start, values, slopes };
        step += 1;
    }
    segments
};

impl Fluid for Air {
    fn name(&self) -> &str {
        "air (Table A.4)"
    }

    #[inline]
    fn range(&self) -> RangeInclusive<Temperature> {
        kelvin(LOWEST)..=kelvin(HIGHEST)
    }

    #[inline]
    fn changes_phase(&self, surface: Temperature, pressure: Pressure) -> bool {
        condenses(surface.value, pressure)
    }

    #[inline]
    fn properties(&self, temperature: Temperature, pressure: Pressure) -> Result<FluidProperties> {
        let t = self.check_range(temperature)?;
        let Segment { start, values, slopes } = &SEGMENTS[((t - LOWEST) * (1.0 / STEP)) as u32 as usize];
        let [mut rho, cp, mu, mut nu, k, mut alpha, prandtl] =
            std::array::from_fn(|i| values[i] + slopes[i] * (t - start));
        if pressure != ATMOSPHERE {
            let atmospheres = check_pressure(pressure)? / ATMOSPHERE.value;
            if condenses(t, pressure) {
                let name = "air (Table A.4), which condenses at this pressure,";
                return Err(Error::out_of_range(name, t, dew_point(pressure), HIGHEST));
            }
            rho *= atmospheres;
            nu /= atmospheres;
            alpha /= atmospheres;
        }
        Ok(FluidProperties::from_columns([rho, cp, mu, nu, k, alpha, prandtl, 1.0 / t]))
    }
}
