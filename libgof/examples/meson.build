foreach name : ['custom', 'sample_size', 'test']
  executable(name, name + '.c', dependencies: libgof_dep)
endforeach
