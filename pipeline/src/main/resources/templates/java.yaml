# A simulator that is a Java class. Put your model in DoubleWell.java, then:
#   javac -cp "LONGSHOT_JARS" -d classes DoubleWell.java && jar cf model.jar -C classes .
#   longshot check CONFIG_FILE
#   longshot run CONFIG_FILE
system:
  type: java
  jar: model.jar
  class: DoubleWell
  parameters: {sigma: 0.25}     # passed to the constructor
event: {tail: upper, thresholds: [-0.3]}
estimator:
  budget: 100000                # the cost allowed, in whole trajectories
