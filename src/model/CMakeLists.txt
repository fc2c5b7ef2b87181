ecosweep_layer(model)
