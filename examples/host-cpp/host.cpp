// A host with no window: it runs a bundle through grainr.hpp, and an effect through grain.h.
// Usage: host BUNDLE EFFECT SYSTEM
#define GRAINR_NO_GLEW
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glcorearb.h>

#include <algorithm>
#include <grainr.hpp>
#include <iostream>
#include <vector>

namespace {

const int kSide = 256;
const float kCamera[16] = {1 / 200.0f, 0, 0, 0, 0, 1 / 200.0f, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

void openCoreContext() {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr);
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    eglInitialize(display, nullptr, nullptr);
    eglBindAPI(EGL_OPENGL_API);
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context);

    GLuint framebuffer = 0, pixels = 0, vertices = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &pixels);
    glBindRenderbuffer(GL_RENDERBUFFER, pixels);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, kSide, kSide);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, pixels);
    glGenVertexArrays(1, &vertices);
    glBindVertexArray(vertices);
    glViewport(0, 0, kSide, kSide);
}

long takeLitPixels() {
    std::vector<GLuint> pixels(kSide * kSide);
    glReadPixels(0, 0, kSide, kSide, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    glClear(GL_COLOR_BUFFER_BIT);
    return std::count_if(pixels.begin(), pixels.end(), [](GLuint pixel) { return pixel != 0; });
}

bool runBundle(const char* file) {
    grainr::Context context;
    grainr::SystemDefinition* definition = context.load(file, std::cerr);
    if (!definition) return false;
    grainr::ParticleSystem* system = definition->create(96, 20);
    if (!system) return false;
    grainr::Emitter* emitter = system->createEmitter("fountain", std::cerr);
    grainr::Affector* affector = system->createAffector("fall", std::cerr);
    grainr::Renderer* renderer = system->createRenderer("dot", std::cerr);
    if (!emitter || !affector || !renderer) return false;

    emitter->setRate(0.02f);
    emitter->setParamFloat("max_speed", 180.0f);
    for (int frame = 0; frame < 90; frame++) {
        context.update(1.0f / 60.0f);
        emitter->run();
        affector->run();
    }
    renderer->prepare();
    glUniformMatrix4fv(renderer->getUniformLocation("uMVP"), 1, GL_FALSE, kCamera);
    system->render(GL_POINTS, 1);
    std::cout << "bundle pixels " << takeLitPixels() << "\n";

    renderer->destroy();
    affector->destroy();
    emitter->destroy();
    system->destroy();
    definition->destroy();
    return true;
}

bool runEffect(const char* file, const char* system) {
    GrainDevice* device = grain_device_new(nullptr);
    GrainEffect* effect = device ? grain_effect_load(device, file) : nullptr;
    GrainInstance* instance = effect ? grain_instance_new(effect) : nullptr;
    bool works = instance && grain_instance_step(instance) && grain_instance_render(instance, kCamera);
    const long live = works ? grain_instance_read(instance, system, "life", nullptr, 0) : -1;
    if (live < 0) {
        std::cerr << grain_error() << "\n";
    } else {
        std::cout << "effect pixels " << takeLitPixels() << "\neffect particles " << live << "\n";
    }
    grain_instance_free(instance);
    grain_effect_free(effect);
    grain_device_free(device);
    return live >= 0;
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 4) {
        std::cerr << "usage: host BUNDLE EFFECT SYSTEM\n";
        return 2;
    }
    openCoreContext();
    return runBundle(argv[1]) && runEffect(argv[2], argv[3]) && glGetError() == GL_NO_ERROR ? 0 : 1;
}
