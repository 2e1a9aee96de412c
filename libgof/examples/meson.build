foreach name : ['custom', 'sample_size', 'yeast']
  executable(name, name + '.c', dependencies: libgof_dep)
endforeach
