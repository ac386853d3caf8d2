"""Many aircraft on one MQTT broker. Only `client` touches the network, and only it needs aiomqtt."""
