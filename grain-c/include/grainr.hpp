// The classes of the 2015 Grain runtime, over grain.h. C++98 and later.
#ifndef GRAINR_HPP
#define GRAINR_HPP

// Programs of 2015 get GLEW from this header. Define GRAINR_NO_GLEW to bring another loader, or none.
#if !defined(GRAINR_NO_GLEW) && defined(__has_include)
#if __has_include(<GL/glew.h>)
#include <GL/glew.h>
#endif
#endif

#include <ostream>
#include <string>

#include "grain.h"

namespace grainr {

namespace detail {

class Uncopyable {
protected:
    Uncopyable() {}

private:
    Uncopyable(const Uncopyable&);
    Uncopyable& operator=(const Uncopyable&);
};

// What everything made from one Context shares.
struct Frame {
    float time;
    float dt;
    // The pass that was last prepared, with which `render` draws.
    const GrainPass* prepared;
};

template <class Handle>
bool check(Handle* handle, std::ostream& err) {
    if (!handle) err << grain_error() << std::endl;
    return handle != NULL;
}

}  // namespace detail

class Program : detail::Uncopyable {
public:
    // Makes this the current GL program, so that the host can call glUniform* itself.
    void prepare() {
        grain_pass_activate(pass_);
        frame_->prepared = pass_;
    }
    // As with glUniform*, a name that the pass lacks is passed over; grain_error() then says so.
    void setParamFloat(const char* name, float value) { grain_pass_set_param(pass_, name, &value, 1); }
    void setParamVec2(const char* name, const float* values) { grain_pass_set_param(pass_, name, values, 2); }
    void setParamVec3(const char* name, const float* values) { grain_pass_set_param(pass_, name, values, 3); }
    void setParamVec4(const char* name, const float* values) { grain_pass_set_param(pass_, name, values, 4); }
    int getUniformLocation(const char* name) { return grain_pass_uniform_location(pass_, name); }
    void run() { grain_pool_run(pool_, pass_, frame_->time, frame_->dt); }
    void destroy() { delete this; }

protected:
    Program() : pass_(NULL), pool_(NULL), frame_(NULL) {}
    virtual ~Program() {
        if (frame_->prepared == pass_) frame_->prepared = NULL;
        grain_pass_free(pass_);
    }

    GrainPass* pass_;

private:
    friend class ParticleSystem;
    GrainPool* pool_;
    detail::Frame* frame_;
};

class Emitter : public Program {
public:
    // The probability of a birth in each dead slot, in each run.
    void setRate(float chance) { grain_pass_set_chance(pass_, chance); }
};

class Affector : public Program {};

class Renderer : public Program {};

class ParticleSystem : detail::Uncopyable {
public:
    Emitter* createEmitter(const char* name, std::ostream& err) {
        return wrap<Emitter>(grain_pool_emitter(pool_, name), err);
    }
    Affector* createAffector(const char* name, std::ostream& err) {
        return wrap<Affector>(grain_pool_affector(pool_, name), err);
    }
    Renderer* createRenderer(const char* name, std::ostream& err) {
        Renderer* renderer = wrap<Renderer>(grain_pool_renderer(pool_, name), err);
        if (renderer) renderer->prepare();
        return renderer;
    }
    // Draws with the prepared renderer, and the host's vertex array and framebuffer.
    void render(unsigned int primitive, int count) {
        grain_pool_render(pool_, frame_->prepared, frame_->time, frame_->dt, primitive, count);
    }
    void destroy() { delete this; }

private:
    friend class SystemDefinition;
    ParticleSystem(GrainPool* pool, detail::Frame* frame) : pool_(pool), frame_(frame) {}
    ~ParticleSystem() { grain_pool_free(pool_); }

    template <class Kind>
    Kind* wrap(GrainPass* pass, std::ostream& err) {
        if (!detail::check(pass, err)) return NULL;
        Kind* made = new Kind;
        Program& program = *made;
        program.pass_ = pass;
        program.pool_ = pool_;
        program.frame_ = frame_;
        return made;
    }

    GrainPool* pool_;
    detail::Frame* frame_;
};

class SystemDefinition : detail::Uncopyable {
public:
    // NULL if the device cannot hold such a pool; grain_error() then says why.
    ParticleSystem* create(size_t width, size_t height) const {
        GrainPool* pool = grain_pool_new(bundle_, width, height);
        return pool ? new ParticleSystem(pool, frame_) : NULL;
    }
    void destroy() { delete this; }

private:
    friend class Context;
    SystemDefinition(GrainBundle* bundle, detail::Frame* frame) : bundle_(bundle), frame_(frame) {}
    ~SystemDefinition() { grain_bundle_free(bundle_); }

    GrainBundle* bundle_;
    detail::Frame* frame_;
};

// It must outlive what is made from it.
class Context : detail::Uncopyable {
public:
    Context() : device_(grain_device_new(NULL)), failure_(device_ ? "" : grain_error()), frame_() {}
    ~Context() { grain_device_free(device_); }

    SystemDefinition* load(const char* file, std::ostream& err) const {
        if (!device_) {
            err << failure_ << std::endl;
            return NULL;
        }
        GrainBundle* bundle = grain_bundle_load(device_, file);
        return detail::check(bundle, err) ? new SystemDefinition(bundle, &frame_) : NULL;
    }
    void update(float dt) {
        frame_.time += dt;
        frame_.dt = dt;
    }

private:
    GrainDevice* device_;
    std::string failure_;
    mutable detail::Frame frame_;
};

}  // namespace grainr

#endif
