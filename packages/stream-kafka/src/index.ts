export { type KafkaSourceOptions, kafkaSource } from './source.js';
