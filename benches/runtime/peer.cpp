// Usage: host BUNDLE rain|geyser SIDE. Obeys "step CHANCE", "draw" and "count", and answers each when the GPU is done.
#include <GL/glew.h>

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <algorithm>
#include <grainr.hpp>
#include <iostream>
#include <map>
#include <string>
#include <vector>

namespace {

constexpr int width = 800, height = 600;

// The 2015 runtime draws GL_QUADS, so this is a compatibility context.
bool openContext() {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr);
    if (!eglInitialize(display, nullptr, nullptr) || !eglBindAPI(EGL_OPENGL_API)) return false;
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, nullptr);
    if (!eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) return false;
    const GLenum outcome = glewInit();
    return outcome == GLEW_OK || outcome == GLEW_ERROR_NO_GLX_DISPLAY;
}

GLuint makeCanvas() {
    GLuint framebuffer, pixels;
    glCreateRenderbuffers(1, &pixels);
    glNamedRenderbufferStorage(pixels, GL_RGBA8, width, height);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferRenderbuffer(framebuffer, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, pixels);
    return framebuffer;
}

GLuint makeSquare() {
    const float corners[] = {-1, -1, 1, -1, 1, 1, -1, 1};
    GLuint buffer, array;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof corners, corners, GL_STATIC_DRAW);
    glCreateVertexArrays(1, &array);
    glVertexArrayVertexBuffer(array, 0, buffer, 0, 2 * sizeof(float));
    glVertexArrayAttribFormat(array, 0, 2, GL_FLOAT, GL_FALSE, 0);
    glEnableVertexArrayAttrib(array, 0);
    return array;
}

void set(grainr::Program* program, const std::map<const char*, float>& values) {
    program->prepare();
    for (const auto& [name, value] : values) program->setParamFloat(name, value);
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 4 || !openContext()) return 1;
    const bool isRain = arguments[2] == std::string("rain");
    const int side = std::stoi(arguments[3]);
    grainr::Context context;
    const grainr::SystemDefinition* bundle = context.load(arguments[1], std::cerr);
    if (!bundle) return 1;
    grainr::ParticleSystem* system = bundle->create(side, side);
    grainr::Emitter* emitter = system->createEmitter(isRain ? "line" : "geyser", std::cerr);
    grainr::Affector* gravity = system->createAffector("geyser", std::cerr);
    grainr::Affector* deflector = isRain ? system->createAffector("circle_deflector", std::cerr) : nullptr;
    grainr::Renderer* renderer = system->createRenderer(isRain ? "quad" : "point", std::cerr);
    if (!emitter || !gravity || !renderer || (isRain && !deflector)) return 1;

    // These passes move rain four times a step and geyser twice, so that share of our speeds gives the same paths.
    if (isRain) {
        set(emitter, {{"min_life", 23}, {"max_life", 29}, {"width", 800}, {"height", 300}, {"max_horizontal_speed", 0.775f}});
        set(deflector, {{"radius", 30}});
    } else {
        set(emitter, {{"min_life", 19}, {"max_life", 28.5f}, {"min_speed", 9}, {"max_speed", 10.5f}});
        set(emitter, {{"min_angle", 1.2566f}, {"max_angle", 1.885f}});
    }
    gravity->prepare();
    glUniform2f(gravity->getUniformLocation("gravity"), 0, isRain ? -0.45f : -0.99f);
    const float camera[16] = {2.0f / width, 0, 0, 0, 0, 2.0f / height, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    renderer->prepare();
    glUniformMatrix4fv(renderer->getUniformLocation("uMVP"), 1, GL_FALSE, camera);
    const GLuint canvas = makeCanvas(), square = makeSquare();

    for (std::string order; std::cin >> order;) {
        long answer = 0;
        if (order == "step") {
            float chance;
            std::cin >> chance;
            context.update(1);
            emitter->prepare();
            emitter->setRate(chance);
            emitter->run();
            for (int circle = 0; isRain && circle < 2; circle++) {
                deflector->prepare();
                deflector->run();
            }
            gravity->prepare();
            gravity->run();
        } else if (order == "draw") {
            glBindFramebuffer(GL_FRAMEBUFFER, canvas);
            glViewport(0, 0, width, height);
            glClear(GL_COLOR_BUFFER_BIT);
            renderer->prepare();
            glBindVertexArray(square);
            system->render(isRain ? GL_TRIANGLE_FAN : GL_POINTS, isRain ? 4 : 1);
        } else {
            std::vector<unsigned char> blues(width * height);
            glBindFramebuffer(GL_FRAMEBUFFER, canvas);
            glReadPixels(0, 0, width, height, GL_BLUE, GL_UNSIGNED_BYTE, blues.data());
            answer = std::count_if(blues.begin(), blues.end(), [](unsigned char blue) { return blue > 0; });
        }
        glFinish();
        std::cout << answer << std::endl;
    }
}
