//! Passes and textures on wgpu, as `effect.json` describes them.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;
use wgpu::util::DeviceExt;
use wgpu::{Texture, TextureFormat};

pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
}

/// What a pass is given, by the names of its uniforms.
#[derive(Clone, Default)]
pub struct Inputs {
    pub words: HashMap<String, Vec<u32>>,
    pub textures: HashMap<String, Texture>,
}

pub struct Pass {
    pipeline: wgpu::RenderPipeline,
    bindings: [Value; 2],
}

pub fn floats(channels: usize) -> TextureFormat {
    [TextureFormat::R32Float, TextureFormat::Rg32Float, TextureFormat::Rgba32Float][(channels - 1).min(2)]
}

fn textures(bindings: &Value) -> impl Iterator<Item = (&String, u32)> {
    bindings["textures"].as_object().unwrap().iter().map(|(name, binding)| (name, binding.as_u64().unwrap() as u32))
}

fn is_image(name: &str) -> bool {
    !["_gr_tex", "_gr_parent_tex", "_gr_sums"].iter().any(|state| name.starts_with(state))
}

impl Gpu {
    pub fn new() -> Gpu {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()));
        let adapter = adapter.expect("there is a Vulkan driver (scripts/test installs Mesa's)");
        let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        Gpu { device, queue }
    }

    /// With no `bytes`, it is filled with 0.
    pub fn texture(&self, [width, height]: [u32; 2], format: TextureFormat, bytes: Option<&[u8]>) -> Texture {
        use wgpu::TextureUsages as Usage;
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: Usage::TEXTURE_BINDING | Usage::RENDER_ATTACHMENT | Usage::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        match bytes {
            Some(bytes) => self.device.create_texture_with_data(&self.queue, &descriptor, Default::default(), bytes),
            None => self.device.create_texture(&descriptor),
        }
    }

    fn layout(&self, bindings: &Value) -> wgpu::BindGroupLayout {
        use wgpu::{BindingType, SamplerBindingType};
        let block = BindingType::Buffer { ty: Default::default(), has_dynamic_offset: false, min_binding_size: None };
        let pairs = textures(bindings).flat_map(|(name, binding)| {
            let sample_type = wgpu::TextureSampleType::Float { filterable: is_image(name) };
            let sampler = if is_image(name) { SamplerBindingType::Filtering } else { SamplerBindingType::NonFiltering };
            [
                (
                    binding,
                    BindingType::Texture { sample_type, view_dimension: Default::default(), multisampled: false },
                ),
                (binding + 1, BindingType::Sampler(sampler)),
            ]
        });
        let visibility = [wgpu::ShaderStages::VERTEX, wgpu::ShaderStages::FRAGMENT][usize::from(bindings["set"] == 1)];
        let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries: Vec<_> = pairs.chain([(0, block)]).map(entry).collect();
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    }

    pub fn pass(&self, directory: &Path, described: &Value, targets: &[TextureFormat]) -> Pass {
        let shaders = ["vert", "frag"].map(|stage| &described["shaders"][stage]);
        let [vertex, fragment] = shaders.map(|shader| {
            let text = std::fs::read_to_string(directory.join(shader["file"].as_str().unwrap())).unwrap();
            let source = wgpu::ShaderSource::Wgsl(text.into());
            self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
        });
        let bindings = shaders.map(|shader| shader["bindings"].clone());
        let groups = bindings.each_ref().map(|bindings| self.layout(bindings));
        let layout =
            wgpu::PipelineLayoutDescriptor { bind_group_layouts: &groups.each_ref().map(Some), ..Default::default() };
        let pipeline = self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&self.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module: &vertex,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &fragment,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &targets.iter().map(|&format| Some(format.into())).collect::<Vec<_>>(),
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        Pass { pipeline, bindings }
    }

    fn group(&self, pass: &Pass, set: usize, inputs: &Inputs) -> wgpu::BindGroup {
        use wgpu::BindingResource::{Sampler, TextureView};
        let mut block = [0; 1024];
        for (name, offset) in pass.bindings[set]["offsets"].as_object().unwrap() {
            let words = inputs.words.get(name).map_or(&[][..], Vec::as_slice);
            block[offset.as_u64().unwrap() as usize / 4..][..words.len()].copy_from_slice(words);
        }
        let (contents, usage) = (bytemuck::cast_slice(&block), wgpu::BufferUsages::UNIFORM);
        let block = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage });
        let pair = |(name, binding): (&String, u32)| {
            let filter = if is_image(name) { wgpu::FilterMode::Linear } else { wgpu::FilterMode::Nearest };
            let sampler = wgpu::SamplerDescriptor { mag_filter: filter, min_filter: filter, ..Default::default() };
            (binding, inputs.textures[name].create_view(&Default::default()), self.device.create_sampler(&sampler))
        };
        let pairs: Vec<_> = textures(&pass.bindings[set]).map(pair).collect();
        let entries =
            pairs.iter().flat_map(|(at, view, sampler)| [(*at, TextureView(view)), (at + 1, Sampler(sampler))]);
        let entries = entries.chain([(0, block.as_entire_binding())]);
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pass.pipeline.get_bind_group_layout(set as u32),
            entries: &entries.map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect::<Vec<_>>(),
        })
    }

    /// Draws three vertices.
    pub fn run(&self, pass: &Pass, inputs: &Inputs, targets: &[Texture]) {
        let views: Vec<_> = targets.iter().map(|target| target.create_view(&Default::default())).collect();
        let attachment = |view| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })
        };
        let color_attachments = &views.iter().map(attachment).collect::<Vec<_>>();
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut drawing =
            encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
        drawing.set_pipeline(&pass.pipeline);
        (0..2).for_each(|set| drawing.set_bind_group(set as u32, &self.group(pass, set, inputs), &[]));
        drawing.draw(0..3, 0..1);
        drop(drawing);
        self.queue.submit([encoder.finish()]);
    }

    /// The channels of each texel.
    pub fn read(&self, texture: &Texture) -> Vec<Vec<f32>> {
        let texel = texture.format().block_copy_size(None).unwrap();
        let row = (texel * texture.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (row * texture.height()).into(),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
        let (mut encoder, target) = (
            self.device.create_command_encoder(&Default::default()),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        );
        encoder.copy_texture_to_buffer(texture.as_image_copy(), target, texture.size());
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let bytes = buffer.get_mapped_range(..).unwrap();
        let texels =
            bytes.chunks(row as usize).flat_map(|row| row.chunks(texel as usize).take(texture.width() as usize));
        texels.map(|texel| bytemuck::cast_slice(texel).to_vec()).collect()
    }
}
