# yaml-language-server: $schema=../../pipeline/src/main/resources/schemas/config.schema.json
# Lorenz 96 as a Java class. From the project's root, after any ./longshot command:
#   javac -cp 'pipeline/target/lib/*' -d runs/classes examples/lorenz96/Lorenz96Model.java
#   jar cf runs/lorenz96.jar -C runs/classes .
system: {type: java, jar: ../../runs/lorenz96.jar, class: Lorenz96Model}
event: {thresholds: [1300, 1560]}
estimator: {budget: 100000}
