//! What the built-in functions compute, for constant expressions and an effect file's formulas.

use smallvec::smallvec;

use crate::types::Type;
use crate::value::Numbers;

/// The numbers of the result, given those of each argument. `first` is the type of the first argument.
pub(crate) fn evaluate(name: &str, result: Type, first: Type, arguments: &[Numbers]) -> Option<Numbers> {
    if let Some(numbers) = whole(name, first, arguments) {
        return Some(numbers);
    }
    let at = |argument: usize, index: usize| arguments.get(argument).map_or(0.0, |values| values[index % values.len()]);
    let name = if name == "atan" && arguments.len() == 2 { "atan2" } else { name };
    (0..result.components()).map(|index| component(name, at(0, index), at(1, index), at(2, index))).collect()
}

fn component(name: &str, x: f64, y: f64, z: f64) -> Option<f64> {
    Some(match name {
        "radians" => x.to_radians(),
        "degrees" => x.to_degrees(),
        "sin" => x.sin(),
        "cos" => x.cos(),
        "tan" => x.tan(),
        "asin" => x.asin(),
        "acos" => x.acos(),
        "atan" => x.atan(),
        "atan2" => x.atan2(y),
        "sinh" => x.sinh(),
        "cosh" => x.cosh(),
        "tanh" => x.tanh(),
        "asinh" => x.asinh(),
        "acosh" => x.acosh(),
        "atanh" => x.atanh(),
        "pow" => x.powf(y),
        "exp" => x.exp(),
        "log" => x.ln(),
        "exp2" => x.exp2(),
        "log2" => x.log2(),
        "sqrt" => x.sqrt(),
        "inversesqrt" => x.sqrt().recip(),
        "abs" => x.abs(),
        "sign" => f64::from(x > 0.0) - f64::from(x < 0.0),
        "floor" => x.floor(),
        "trunc" => x.trunc(),
        "round" | "roundEven" => x.round_ties_even(),
        "ceil" => x.ceil(),
        "fract" => x - x.floor(),
        "mod" => x - y * (x / y).floor(),
        "min" => x.min(y),
        "max" => x.max(y),
        "clamp" => x.max(y).min(z),
        "mix" if z == 0.0 => x,
        "mix" if z == 1.0 => y,
        "mix" => x * (1.0 - z) + y * z,
        "step" => f64::from(y >= x),
        "smoothstep" => {
            let t = ((z - x) / (y - x)).clamp(0.0, 1.0);
            t * t * (3.0 - 2.0 * t)
        }
        "isnan" => f64::from(x.is_nan()),
        "isinf" => f64::from(x.is_infinite()),
        "floatBitsToInt" | "floatBitsToUint" => f64::from((x as f32).to_bits()),
        "intBitsToFloat" | "uintBitsToFloat" => f64::from(f32::from_bits(x as i64 as u32)),
        "matrixCompMult" => x * y,
        "lessThan" => f64::from(x < y),
        "lessThanEqual" => f64::from(x <= y),
        "greaterThan" => f64::from(x > y),
        "greaterThanEqual" => f64::from(x >= y),
        "equal" => f64::from(x == y),
        "notEqual" => f64::from(x != y),
        "not" => 1.0 - x,
        "dFdx" | "dFdy" | "fwidth" => 0.0,
        _ => return None,
    })
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `a * scale_a + b * scale_b`
fn blend(a: &[f64], scale_a: f64, b: &[f64], scale_b: f64) -> Numbers {
    a.iter().zip(b).map(|(a, b)| a * scale_a + b * scale_b).collect()
}

/// The functions that look at whole vectors and matrices.
fn whole(name: &str, first: Type, arguments: &[Numbers]) -> Option<Numbers> {
    let (a, b, c) = (&arguments[0], arguments.get(1), arguments.get(2));
    let rows = usize::from(first.shape()?.2);
    Some(match name {
        "length" => smallvec![dot(a, a).sqrt()],
        "distance" => return whole("length", first, &[blend(a, 1.0, b?, -1.0)]),
        "dot" => smallvec![dot(a, b?)],
        "cross" => (0..3)
            .map(|i| Some(a[(i + 1) % 3] * b?[(i + 2) % 3] - a[(i + 2) % 3] * b?[(i + 1) % 3]))
            .collect::<Option<_>>()?,
        "normalize" => a.iter().map(|x| x / dot(a, a).sqrt()).collect(),
        "faceforward" => blend(a, if dot(c?, b?) < 0.0 { 1.0 } else { -1.0 }, a, 0.0),
        "reflect" => blend(a, 1.0, b?, -2.0 * dot(a, b?)),
        "refract" => {
            let (ratio, cosine) = (c?[0], dot(a, b?));
            let k = 1.0 - ratio * ratio * (1.0 - cosine * cosine);
            if k < 0.0 { smallvec![0.0; rows] } else { blend(a, ratio, b?, -(ratio * cosine + k.sqrt())) }
        }
        "any" => smallvec![f64::from(a.contains(&1.0))],
        "all" => smallvec![f64::from(!a.contains(&0.0))],
        "outerProduct" => b?.iter().flat_map(|factor| a.iter().map(move |x| x * factor)).collect(),
        "transpose" => (0..rows).flat_map(|row| a.iter().skip(row).step_by(rows).copied()).collect(),
        "determinant" => smallvec![determinant(a, rows)],
        "inverse" => {
            (0..a.len()).map(|cell| cofactor(a, rows, cell % rows, cell / rows) / determinant(a, rows)).collect()
        }
        _ => return None,
    })
}

fn determinant(cells: &[f64], side: usize) -> f64 {
    if side == 0 { 1.0 } else { (0..side).map(|row| cells[row] * cofactor(cells, side, 0, row)).sum() }
}

fn cofactor(cells: &[f64], side: usize, column: usize, row: usize) -> f64 {
    let kept = (0..cells.len()).filter(|cell| cell / side != column && cell % side != row);
    let minor = determinant(&kept.map(|cell| cells[cell]).collect::<Numbers>(), side - 1);
    if (column + row).is_multiple_of(2) { minor } else { -minor }
}
