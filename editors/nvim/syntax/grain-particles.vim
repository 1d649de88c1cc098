" The lists of words are generated from the compiler's tables: run `GRAIN_BLESS=1 scripts/test grammars`.
if exists("b:current_syntax")
  finish
endif

syntax keyword grainControl break case continue default discard do else for if return switch while
syntax keyword grainQualifier attribute centroid const flat highp in inout invariant layout lowp mediump noperspective out precision smooth struct uniform varying
syntax keyword grainType void float vec2 vec3 vec4 int ivec2 ivec3 ivec4 uint uvec2 uvec3 uvec4 bool bvec2 bvec3 bvec4 mat2 mat2x2 mat2x3 mat2x4 mat3 mat3x2 mat3x3 mat3x4 mat4 mat4x2 mat4x3 mat4x4 sampler1D sampler2D sampler3D samplerCube sampler1DArray sampler2DArray sampler2DRect samplerBuffer sampler2DMS sampler2DMSArray sampler1DShadow sampler2DShadow samplerCubeShadow sampler1DArrayShadow sampler2DArrayShadow sampler2DRectShadow isampler1D isampler2D isampler3D isamplerCube isampler1DArray isampler2DArray isampler2DRect isamplerBuffer isampler2DMS isampler2DMSArray usampler1D usampler2D usampler3D usamplerCube usampler1DArray usampler2DArray usampler2DRect usamplerBuffer usampler2DMS usampler2DMSArray
syntax keyword grainVariable dt time particle_id particle_count gl_Position gl_PointSize gl_VertexID gl_InstanceID gl_ClipDistance gl_FragCoord gl_FrontFacing gl_PointCoord gl_PrimitiveID gl_FragDepth gl_FragColor gl_FragData gl_DepthRange gl_MaxVertexAttribs gl_MaxVertexUniformComponents gl_MaxVaryingFloats gl_MaxVaryingComponents gl_MaxVertexOutputComponents gl_MaxGeometryInputComponents gl_MaxGeometryOutputComponents gl_MaxFragmentInputComponents gl_MaxVertexTextureImageUnits gl_MaxCombinedTextureImageUnits gl_MaxTextureImageUnits gl_MaxFragmentUniformComponents gl_MaxDrawBuffers gl_MaxClipDistances gl_MaxGeometryTextureImageUnits gl_MaxGeometryOutputVertices gl_MaxGeometryTotalOutputComponents gl_MaxGeometryUniformComponents gl_MaxGeometryVaryingComponents life
syntax keyword grainBoolean true false
syntax keyword grainFunction contained abs acos acosh all any asin asinh atan atanh ceil clamp cos cosh cross curl_noise dFdx dFdy degrees determinant distance dot equal exp exp2 faceforward floatBitsToInt floatBitsToUint floor fract fwidth greaterThan greaterThanEqual intBitsToFloat inverse inversesqrt isinf isnan length lessThan lessThanEqual log log2 matrixCompMult max min mix mod modf noise noise1 noise2 noise3 noise4 normalize not notEqual outerProduct pow radians rand random_range reflect refract round roundEven select shadow1D shadow1DLod shadow1DProj shadow1DProjLod shadow2D shadow2DLod shadow2DProj shadow2DProjLod shadow2DRect shadow2DRectProj sign sin sinh smoothstep sqrt step tan tanh texelFetch texelFetchOffset texture texture1D texture1DLod texture1DProj texture1DProjLod texture2D texture2DLod texture2DProj texture2DProjLod texture2DRect texture2DRectProj texture3D texture3DLod texture3DProj texture3DProjLod textureCube textureCubeLod textureGrad textureGradOffset textureLod textureLodOffset textureOffset textureProj textureProjGrad textureProjGradOffset textureProjLod textureProjLodOffset textureProjOffset textureSize transpose trunc uintBitsToFloat
syntax match grainCall "\<\h\w*\ze\s*(" contains=grainFunction
syntax match grainParticle "\<particle\ze\s*\."
syntax match grainMember "\.\h\w*"
syntax match grainNumber "\<0[xX]\x\+[uU]\=\>\|\(\<\d\+\.\=\d*\|\.\d\+\)\([eE][-+]\=\d\+\)\=[fFuU]\="
syntax match grainDeclaration "@\(attribute\|param\|declare\|range\|color\)\>"
syntax match grainDeclaration "@require\>" nextgroup=grainScript skipwhite
syntax match grainScript "[^ \t/;][^/;]*" contained
syntax match grainDirective "#\s*\h\+"
syntax keyword grainTodo TODO FIXME contained
syntax match grainComment "//.*" contains=grainTodo,@Spell
syntax match grainDoc "//[/!]\/\@!.*" contains=grainTodo,@Spell
syntax region grainComment start="/\*" end="\*/" contains=grainTodo,@Spell
syntax sync ccomment grainComment

highlight default link grainControl Statement
highlight default link grainQualifier StorageClass
highlight default link grainType Type
highlight default link grainVariable Special
highlight default link grainParticle Special
highlight default link grainBoolean Boolean
highlight default link grainFunction Function
highlight default link grainNumber Number
highlight default link grainDeclaration PreProc
highlight default link grainScript String
highlight default link grainDirective PreProc
highlight default link grainTodo Todo
highlight default link grainComment Comment
highlight default link grainDoc SpecialComment

let b:current_syntax = "grain-particles"
