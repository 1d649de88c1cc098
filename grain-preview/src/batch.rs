//! A run with no window: so many steps, then the files that were asked for.

use grain_compiler::codegen::Build;
use grain_runtime::Instance;
use indicatif::{ProgressBar, ProgressStyle};

use crate::camera::{Bounds, Camera};
use crate::canvas::timed;
use crate::export::{self, Recording};
use crate::project::Project;
use crate::{Canvas, Error, Headless, Options};

const TIMED_FRAMES: usize = 9;

pub fn run(mut project: Project, steps: u64, options: &Options) -> Result<(), Error> {
    let effect = project.load()?;
    // Mistakes are reported even where there is no OpenGL.
    let plan = effect.plan().map_err(Error::Invalid)?;
    grain_compiler::report::print(&effect.diagnostics);
    let mut recording = options.output.as_ref().map(|path| Recording::new(path, &plan)).transpose()?;
    let headless = if options.gles { Headless::embedded() } else { Headless::new() }?;
    let target = headless.device.target(options.backend())?;
    let effect = headless.device.compile(effect.plan_for(Build::Plain, target).map_err(Error::Invalid)?)?;
    let start = || -> Result<Instance, Error> {
        let mut instance = effect.instance()?;
        options.apply(&mut instance)?;
        Ok(instance)
    };
    let canvas = Canvas::new(&headless.gl, options.size)?;
    let mut camera = Camera::of(effect.plan());
    let must_fit = effect.plan().view.extent.is_none() && (recording.is_some() || options.stats);
    let is_moving = recording.as_ref().is_some_and(|recording| !recording.is_still());
    if must_fit
        && is_moving
        && let Some(bounds) = rehearse(start()?, steps)
    {
        camera.fit(bounds);
    }

    let mut instance = start()?;
    let mut step_times = Vec::new();
    let style = ProgressStyle::with_template("{wide_bar} step {pos} of {len}, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let progress = ProgressBar::new(steps).with_style(style);
    for done in 0..=steps {
        if done > 0 && options.stats {
            step_times.push(timed(&headless.gl, || instance.step()));
        } else if done > 0 {
            instance.step();
        }
        if done == steps
            && must_fit
            && !is_moving
            && let Some(bounds) = Bounds::of_most(&instance)
        {
            camera.fit(bounds);
        }
        if let Some(recording) =
            recording.as_mut().filter(|recording| (done > 0 || steps == 0) && recording.wants(steps - done))
        {
            export::draw(&canvas, &instance, &camera);
            recording.add(&canvas.read())?;
        }
        progress.set_position(done);
    }
    progress.finish_and_clear();

    recording.map(Recording::finish).transpose()?;
    options.dump.as_ref().map(|path| export::dump(&instance, path)).transpose()?;
    options.snapshot.as_ref().map(|path| export::save_snapshot(&instance, path)).transpose()?;
    if options.stats {
        let render_times =
            (0..TIMED_FRAMES).map(|_| timed(&headless.gl, || export::draw(&canvas, &instance, &camera))).collect();
        let live: usize = instance
            .systems()
            .filter_map(|name| instance.read(name).ok())
            .map(|particles| particles.live().count())
            .sum();
        let stats = serde_json::json!({
            "backend": target.backend.name(),
            "renderer": headless.device.renderer(),
            "live": live,
            "step_ms": median(step_times),
            "render_ms": median(render_times),
        });
        std::io::Write::write_all(&mut std::io::stdout(), format!("{stats}\n").as_bytes())
            .map_err(Error::file("write", "stdout".as_ref()))?;
    }
    Ok(())
}

/// Where the particles get to during the whole run, so that a film's camera can stand still.
fn rehearse(mut instance: Instance, steps: u64) -> Option<Bounds> {
    let sample = |done: u64| {
        instance.step();
        (steps - done).is_multiple_of(steps.div_ceil(8)).then(|| Bounds::of_most(&instance)).flatten()
    };
    (1..=steps).filter_map(sample).reduce(Bounds::union)
}

fn median(mut times: Vec<f64>) -> Option<f64> {
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 2).map(|time| (time * 1e4).round() / 1e4)
}
