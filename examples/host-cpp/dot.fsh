@declare out vec4 fragment;

fragment = vec4(1.0);
