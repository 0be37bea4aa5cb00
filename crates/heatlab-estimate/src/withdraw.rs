//! Marking parameters as not determined, for a reason that the fit itself cannot see.

use heatlab_core::{Parameter, Result, Source, SourceKind};

use crate::analysis::doubt::{STRONG_CORRELATION, bounds, tolerated_change};
use crate::errors::{scatter_part, with_contribution};
use crate::{Doubt, Estimate, ParameterNames, names};

impl Estimate {
    /// Marks free parameters as not determined, because something outside the fit shows that the model fixed them and
    /// the readings did not. Their intervals become their bounds, and their budgets list `cause` as unlimited.
    ///
    /// Any parameter that would follow one of them far across its range is marked too. One that would follow only a
    /// little stays determined, with a wider interval. [`Estimate::inputs`] and [`Estimate::derive`] agree with this.
    ///
    /// # Errors
    /// If a name is not that of a free parameter. The estimate is then unchanged.
    pub fn withdraw(&mut self, names: impl ParameterNames, cause: &str) -> Result<()> {
        let mut places = Vec::new();
        for position in names::positions(&names, self.inputs.parameters())? {
            places.push(self.place_of(&self.parameter_at(position).name)?);
        }
        for k in places {
            let is_done = matches!(self.fitted[k].doubt, Some(Doubt::Withdrawn { .. }));
            if !is_done {
                self.withdraw_one(k, cause);
            }
        }
        Ok(())
    }

    fn withdraw_one(&mut self, k: usize, cause: &str) {
        let source = Source::new(cause.to_owned()).with_kind(SourceKind::Model);
        let doubt = Doubt::Withdrawn { cause: cause.to_owned() };
        self.errors.unlimited.push((source.clone(), doubt.clone()));

        let leader = scatter_part(&self.errors.free[k].linear);
        let parameter = self.parameter_at(self.errors.free[k].position);
        let [lower, upper] = bounds(parameter);
        let is_bounded = (upper - lower).is_finite();
        let range = if is_bounded { upper - lower } else { parameter.magnitude(leader.value()) };

        for j in 0..self.fitted.len() {
            let position = self.errors.free[j].position;
            let parameter: Parameter = self.parameter_at(position).clone();
            let follower = scatter_part(&self.errors.free[j].linear);
            let correlation = follower.correlation(&leader);
            // How far it follows the leader across that range, by linear regression.
            let travel = if j == k {
                range
            } else if correlation == 0.0 {
                continue;
            } else {
                range * correlation * follower.uncertainty() / leader.uncertainty()
            };
            let is_tied = j == k
                || travel.abs() > tolerated_change(&parameter, follower.value())
                || (!is_bounded && correlation.abs() > STRONG_CORRELATION);

            let fitted = &mut self.fitted[j];
            let linear = with_contribution(&self.errors.free[j].linear, (source.clone(), travel));
            if is_tied {
                let added = (source.clone(), f64::INFINITY);
                fitted.value = with_contribution(&fitted.value, added);
                fitted.interval = bounds(&parameter);
                fitted.doubt = Some(doubt.clone());
            } else {
                fitted.value = with_contribution(&fitted.value, spread_evenly(&source, travel));
                let x = follower.value();
                let reach = fitted.interval.map(|end| (end - x).hypot(0.5 * travel));
                fitted.interval = [parameter.clamp(x - reach[0]), parameter.clamp(x + reach[1])];
            }
            self.errors.free[j].linear = linear;
            self.inputs.set(position, fitted.value.clone());
        }
    }
}

/// The contribution of a withdrawn parameter to a value that it can move by `travel` in all: that of a rectangular
/// distribution.
pub(crate) fn spread_evenly(withdrawn: &Source, travel: f64) -> (Source, f64) {
    (Source::new(withdrawn.name().to_owned()).with_kind(SourceKind::Model), travel / 12f64.sqrt())
}
