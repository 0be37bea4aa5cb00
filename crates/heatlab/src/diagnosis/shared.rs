//! `model-misfit`, where one case of a joint fit disagrees with a value that it shares.

use heatlab_core::numeric::Figure;
use heatlab_core::{Finding, FindingCode, Model};
use heatlab_estimate::{Estimate, Fitted};

use crate::refit::refit_exactly;

/// `estimate` is this case's part of the joint one.
pub(super) fn disagreement(
    model: &dyn Model,
    estimate: &Estimate,
    shared: &[impl AsRef<str>],
) -> Option<Finding> {
    let free: Vec<&str> = estimate.parameters().iter().map(|fitted| &*fitted.name).collect();
    let alone = refit_exactly(model, estimate.inputs(), &free).ok()?;
    let is_shared = |fitted: &Fitted| shared.iter().any(|name| name.as_ref() == fitted.name);
    let mut pairs = estimate.parameters().iter().zip(alone.parameters());
    let (common, own) =
        pairs.find(|(common, own)| is_shared(common) && disagrees(own, common, estimate.cases_disagree()))?;
    let message = format!(
        "By itself this case gives {} = {}, which disagrees with the shared {:.4}. The runs differ by more than their \
         scatter, so the shared value is only a compromise. Check each case's inputs, or fit them separately for a mean \
         and a scatter between runs.",
        own.name,
        own.value,
        Figure(common.value.value(), common.unit)
    );
    Some(Finding::new(FindingCode::ModelMisfit, message).with_parameters([&own.name]))
}

/// Whether a case's own value is outside the common interval, and farther from the common value than its own
/// interval is wide. A common interval that `is_widened` for a disagreement may hold the values that disagree.
fn disagrees(own: &Fitted, common: &Fitted, is_widened: bool) -> bool {
    let value = own.value.value();
    let is_outside = value < common.interval[0] || value > common.interval[1];
    let own_width = own.interval[1] - own.interval[0];
    own.is_determined() && (is_outside || is_widened) && (value - common.value.value()).abs() > own_width
}
